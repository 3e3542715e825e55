package edgefile

import (
	"time"

	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

// ParseTime reads one time for a graph whose times have the given unit: a number of that unit since
// 1970, or a date, which is in UTC unless it has a zone. If the unit is zero, for dates, a number is
// a date like 20240531, or else seconds since 1970 if it is too large to be meant as a year or a step.
func ParseTime(text string, unit time.Duration) (time.Time, error) {
	return timetext.Parse(text, unit)
}

// FormatTime writes a time of a graph whose times have the given unit: as a number of that unit,
// or in RFC 3339 if the unit is zero. The zero time gives an empty string.
func FormatTime(t time.Time, unit time.Duration) string {
	return timetext.Format(t, unit)
}
