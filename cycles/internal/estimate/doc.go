// Package estimate estimates the number of cycles by sampling paths.
package estimate
