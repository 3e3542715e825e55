package timetext

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/itchyny/timefmt-go"
)

// A date without a pattern is read in three steps. Its spelling is normalized, a numeric date whose
// order differs between countries is rewritten with the year first, and the layouts are tried in turn:
//
//	31/01/24, 2:00 pm UTC  ->  31/01/24 2:00 PM  ->  2024-01-31 2:00 PM  ->  "2006-1-2 3:04 PM"
//
// There are over a thousand layouts, so the one that fitted last is tried first.

func lazyPattern(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

var (
	// dayMonthPattern matches the dates whose order differs between countries.
	// Its groups are the first number, the separator, the second number and the year.
	dayMonthPattern = lazyPattern(`^(\d\d?)([-/.]) ?(\d\d?)[-/.] ?(\d{4}|\d\d)\b`)
	clockPattern    = lazyPattern(`(?i)^\d\d?(:\d\d|\s?[ap]m$)|^([01]\d|2[0-3])[0-5]\d[0-5]\d$`)
)

// IsClock reports whether text looks like a time of day: 14:30, 2 pm or 143000.
func IsClock(text string) bool { return clockPattern().MatchString(text) }

// IsDate reports whether text is a date that needs no pattern, if the day comes before the month.
func IsDate(text string) bool {
	column := Column{Format: "dmy"}
	_, err := column.parseDate(text)
	return err == nil
}

// mayStartWithYear reports whether a match of dayMonthPattern is like 24-01-15.
func mayStartWithYear(match []string) bool {
	return match[2] == "-" && len(match[0]) == len("24-01-15") && len(match[4]) == 2
}

// dayMonthOrder returns the order that a match of dayMonthPattern proves, if any.
func dayMonthOrder(match []string) string {
	if match == nil {
		return ""
	}
	first, _ := strconv.Atoi(match[1])
	second, _ := strconv.Atoi(match[3])
	switch {
	case second > 12:
		return "mdy"
	case (first > 12 && !mayStartWithYear(match)) || match[2] == ".":
		return "dmy"
	}
	return ""
}

// dateLayouts lists every date layout with every time of day. Fractions of a second need none.
var dateLayouts = sync.OnceValue(func() (layouts []string) {
	dates := []string{
		"2006-1-2", "2006/1/2", "2006.1.2", "2 Jan 2006", "2 January 2006", "Jan 2 2006", "January 2 2006",
		"2-Jan-2006", "2-Jan-06", "2/Jan/2006", "2 Jan 06", "2Jan2006", "2. January 2006", "2006-Jan-2",
		"Mon 2 Jan 2006", "Monday 2 January 2006", "Monday January 2 2006", "Mon Jan 2 2006",
	}
	layouts = []string{time.RFC3339} // first, since the library has a fast path for it
	for _, date := range dates {
		layouts = append(layouts, date)
		for _, clock := range []string{"T15:04:05", " 15:04:05", "T15:04", " 15:04", " 3:04:05 PM", " 3:04 PM", " 3:04PM", " 3:04pm", " 3 PM", " 3PM", " 3pm"} {
			for _, zone := range []string{"", "Z07:00", "Z0700", "Z07", " Z07:00", " Z0700"} {
				layouts = append(layouts, date+clock+zone)
			}
		}
	}
	return append(layouts, "20060102T150405", "20060102T150405Z0700", "20060102T150405Z07:00", time.ANSIC)
})

// dateSpelling removes commas, ordinal endings and other variations that the layouts do not have.
var dateSpelling = strings.NewReplacer(", ", " ", " UTC ", " ", " GMT ", " ", " am", " AM", " pm", " PM", "\u202f", " ", "\u00a0", " ", "Sept ", "Sep ",
	"1st ", "1 ", "2nd ", "2 ", "3rd ", "3 ", "th ", " ", "1st, ", "1 ", "2nd, ", "2 ", "3rd, ", "3 ", "th, ", " ")

func (c *Column) parseDate(text string) (time.Time, error) {
	if t, err := time.Parse(c.layout, text); err == nil && c.layout != "" {
		return t, nil
	}
	text = dateSpelling.Replace(text)
	text = strings.TrimSuffix(text, " UTC")
	text = strings.TrimSuffix(text, " GMT")
	text, err := c.putYearFirst(text)
	if err != nil {
		return time.Time{}, err
	}
	if t, err := time.Parse(c.layout, text); err == nil && c.layout != "" {
		return t, nil
	}
	for _, layout := range dateLayouts() {
		if t, err := time.Parse(layout, text); err == nil {
			c.layout = layout
			return t, nil
		}
	}
	return time.Time{}, ErrUnknownForm
}

// putYearFirst rewrites a date like 31/01/24 as 2024-01-31, and leaves other text as it is.
func (c *Column) putYearFirst(text string) (string, error) {
	match := dayMonthPattern().FindStringSubmatch(text)
	if match == nil {
		return text, nil
	}
	if c.Format == "" {
		c.Format = dayMonthOrder(match)
	}
	day, month, year := match[1], match[3], match[4]
	switch {
	case c.Format == "mdy":
		day, month = month, day
	case c.Format == "" && mayStartWithYear(match):
		return "", ErrDayMonthOrYear
	case c.Format == "" && strings.TrimLeft(day, "0") != strings.TrimLeft(month, "0"):
		return "", ErrDayOrMonth
	}
	if len(year) == 2 && year >= "69" {
		year = "19" + year
	} else if len(year) == 2 {
		year = "20" + year
	}
	return year + "-" + month + "-" + day + text[len(match[0]):], nil
}

// parsePattern reads a date by a strftime pattern. It refuses two things that timefmt accepts: a zone
// name that it takes for UTC, and the 30th of February, which it carries into March. A carried date
// falls on one of a month's first three days, and is written back with other digits than it came with.
func parsePattern(text, pattern string) (time.Time, error) {
	t, err := timefmt.Parse(text, pattern)
	if err != nil {
		return t, fmt.Errorf("does not fit the time format %s", pattern)
	}
	zone, offset := t.Zone()
	if offset == 0 && strings.Contains(pattern, "%Z") && !slices.Contains([]string{"", "UTC", "GMT", "Z"}, zone) {
		return t, fmt.Errorf("names the zone %s, and such names are not unique; write an offset like -05:00", zone)
	}
	if t.Day() <= 3 && nonzeroDigits(timefmt.Format(t, pattern)) != nonzeroDigits(text) {
		return t, errors.New("is not a day of the calendar")
	}
	return t, nil
}

// nonzeroDigits keeps the digits 1 to 9, so that dates compare equal however they are padded.
func nonzeroDigits(text string) string {
	return strings.Map(func(c rune) rune {
		if c < '1' || c > '9' {
			return -1
		}
		return c
	}, text)
}
