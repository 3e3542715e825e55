// Package timetext reads and writes times as people and programs spell them.
//
// A time is either a date, such as 2024-05-31 or 31 May 2024 2:00 PM, or a number of some unit since
// 1970. [Parse] reads one by itself, and a [Column] reads many that share a form. Neither guesses:
// a value that has two readings is an [Ambiguity]. Times come back in UTC, and lie in the years 1678
// to 2261, so that they fit an int64 of nanoseconds.
package timetext

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"
)

// Parse reads a number of the unit since 1970, or a date, which is in UTC unless it has a zone.
// A zero unit says that dates are expected. A number is then a date like 20240531, or else seconds
// since 1970 if it is too large to be meant as a year or a step.
func Parse(text string, unit time.Duration) (time.Time, error) {
	number, err := strconv.ParseFloat(text, 64)
	if unit == 0 && err == nil && math.Abs(number) < 1e8 {
		t, err := time.Parse("20060102", text)
		if err != nil {
			return time.Time{}, fmt.Errorf("the times are dates, and %s is none; write one like 2024-05-31", text)
		}
		return t, nil
	}
	column := Column{Unit: cmp.Or(unit, time.Second)}
	t, err := column.Parse(text)
	if err != nil {
		return t, fmt.Errorf("%.40q is not a time; write a number, or a date like 2024-05-31 or 2024-05-31T14:00:00Z", text)
	}
	return t, nil
}

// Format writes a time as a number of the unit since 1970, or in RFC 3339 if the unit is zero.
// The zero time gives an empty string.
func Format(t time.Time, unit time.Duration) string {
	switch {
	case t.IsZero():
		return ""
	case unit == 0:
		return t.UTC().Format(time.RFC3339Nano)
	case t.UnixNano()%int64(unit) == 0:
		return strconv.FormatInt(t.UnixNano()/int64(unit), 10)
	}
	return strings.TrimRight(big.NewRat(t.UnixNano(), int64(unit)).FloatString(15), "0")
}
