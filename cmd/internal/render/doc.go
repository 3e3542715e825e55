// Package render shows results as text, tables and pictures.
package render
