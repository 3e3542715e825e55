// Package schedule divides a search among goroutines, and delivers their results in one order.
package schedule
