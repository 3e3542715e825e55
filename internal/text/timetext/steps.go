package timetext

import "time"

// IsStep reports whether a time, in a graph with this unit, is a number too small to be meant as a date.
func IsStep(t time.Time, unit time.Duration) bool {
	const lastYearOfSteps = 1972 // about 10^8 seconds
	return unit != 0 && !t.IsZero() && t.Year() <= lastYearOfSteps
}
