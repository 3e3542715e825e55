package edgefile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/itchyny/timefmt-go"
)

// ParseTime reads one time for a graph whose times have the given unit: a number of that unit since
// 1970, or a date, which is in UTC unless it has a zone. If the unit is zero, for dates, a number is
// a date like 20240531, or else seconds since 1970 if it is too large to be meant as a year or a step.
func ParseTime(text string, unit time.Duration) (time.Time, error) {
	p := timeParser{unit: cmp.Or(unit, time.Second)}
	if x, err := strconv.ParseFloat(text, 64); unit == 0 && err == nil && math.Abs(x) < 1e8 {
		if t, err := time.Parse("20060102", text); err == nil {
			return t, nil
		}
		return time.Time{}, fmt.Errorf("the graph's times are dates, and %s is none; write one like 2024-05-31", text)
	}
	t, err := p.parse(text)
	if err != nil {
		return t, fmt.Errorf("%.40q is not a time; write a number, or a date like 2024-05-31 or 2024-05-31T14:00:00Z", text)
	}
	return t, nil
}

// FormatTime writes a time of a graph whose times have the given unit: as a number of that unit,
// or in RFC 3339 if the unit is zero. The zero time gives an empty string.
func FormatTime(t time.Time, unit time.Duration) string {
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

// timeParser reads the times of one column, which are all numbers or all dates.
type timeParser struct {
	format string // empty, dmy, mdy, excel or a strftime pattern
	unit   time.Duration

	numbers, dates      bool   // which have been seen
	serials             bool   // the numbers may be days as spreadsheets count them
	layout, clockLayout string // the ones that fitted last
}

func (p *timeParser) storedUnit() time.Duration {
	if p.numbers {
		return p.unit
	}
	return 0
}

func lazyPattern(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

var (
	// dayMonthPattern matches the dates whose order differs between countries.
	dayMonthPattern = lazyPattern(`^(\d\d?)([-/.]) ?(\d\d?)[-/.] ?(\d{4}|\d\d)\b`)
	clockPattern    = lazyPattern(`(?i)^\d\d?(:\d\d|\s?[ap]m$)|^([01]\d|2[0-3])[0-5]\d[0-5]\d$`)
)

// learn finds out whether the day or the month comes first, and whether numbers are dates of the form
// 20240531 or count days. Where the sample does not tell, it takes the format of earlier files if that fits.
func (p *timeParser) learn(sample []string, earlier string, calledDate, hasUnit bool) {
	if p.format != "" || len(sample) == 0 {
		return
	}
	all := func(fits func(string) bool) bool {
		return !slices.ContainsFunc(sample, func(text string) bool { return !fits(text) })
	}
	compact := func(layout string) bool {
		return !hasUnit && all(func(text string) bool {
			t, err := time.Parse(layout, text)
			return err == nil && 1900 <= t.Year() && t.Year() <= 2200
		})
	}
	if calledDate && compact("20060102") {
		p.format = "%Y%m%d"
	} else if compact("20060102150405") {
		p.format = "%Y%m%d%H%M%S"
	}
	for _, text := range sample {
		if p.format == "" && !isNumber(text) {
			p.format = dayMonthOrder(dayMonthPattern().FindStringSubmatch(text))
		}
	}
	if trial := (timeParser{format: earlier, unit: p.unit}); p.format == "" && earlier != "" && !hasUnit {
		if _, err := trial.parse(sample[0]); err == nil && trial.dates {
			p.format = earlier
		}
	}
	p.serials = calledDate && !hasUnit && all(func(text string) bool {
		days, _ := strconv.ParseFloat(text, 64)
		return 20000 <= days && days <= 80000
	})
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

func (p *timeParser) parse(text string) (t time.Time, err error) {
	pattern := p.format != "" && p.format != "dmy" && p.format != "mdy"
	number := !pattern && isNumber(text)
	switch {
	case p.format == "excel":
		days, invalid := strconv.ParseFloat(text, 64)
		t = excelTime(excelEpoch, days)
		if invalid != nil || !(math.Abs(days) < 1e6) {
			err = errors.New("is not a number of days")
		}
	case number && p.serials:
		return t, doubt("may be a spreadsheet's day number or a plain time; pass --time-format excel or --time-unit s")
	case number && p.dates:
		return t, errors.New("is a number, and earlier times are dates")
	case number:
		t, err = p.parseNumber(text)
	case pattern:
		t, err = parsePattern(text, p.format)
	default:
		t, err = p.parseDate(text)
	}
	switch year := t.UTC().Year(); {
	case err != nil:
		return t, err
	case !number && p.numbers:
		return t, errors.New("is a date, and earlier times are numbers")
	case year < 1678 || year > 2261:
		return t, errors.New("is outside the years 1678 to 2261")
	}
	p.numbers, p.dates = number, !number
	return t.UTC(), nil
}

// parsePattern refuses what the library would bend: the 30th of February, and a zone that it takes for UTC.
func parsePattern(text, pattern string) (time.Time, error) {
	t, err := timefmt.Parse(text, pattern)
	significant := func(s string) string {
		return strings.Map(func(c rune) rune {
			if c < '1' || c > '9' {
				return -1
			}
			return c
		}, s)
	}
	switch zone, offset := t.Zone(); {
	case err != nil:
		return t, fmt.Errorf("does not fit the time format %s", pattern)
	case offset == 0 && strings.Contains(pattern, "%Z") && !slices.Contains([]string{"", "UTC", "GMT", "Z"}, zone):
		return t, fmt.Errorf("names the zone %s, and such names are not unique; write an offset like -05:00", zone)
	case t.Day() <= 3 && significant(timefmt.Format(t, pattern)) != significant(text):
		return t, errors.New("is not a day of the calendar")
	}
	return t, nil
}

// parseApart reads a time whose time of day, which may be empty, is in a cell of its own.
func (p *timeParser) parseApart(date, clock string) (time.Time, error) {
	if clock == "" {
		return p.parse(date)
	}
	day, err := p.parse(date)
	if err != nil {
		if t, errJoined := p.parse(date + " " + clock); errJoined == nil { // the pattern covers both
			return t, nil
		}
		return day, err
	}
	if len(clock) == len("150405") && isNumber(clock) {
		clock = clock[:2] + ":" + clock[2:4] + ":" + clock[4:]
	}
	joined := timeParser{layout: p.clockLayout}
	t, err := joined.parse(day.Format(time.DateOnly) + " " + clock)
	p.clockLayout = joined.layout
	if err != nil {
		return t, fmt.Errorf("has the time of day %.20q, which is not like 14:30:00", clock)
	}
	return t, nil
}

var excelEpoch = time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)

// excelTime reads a day number to the millisecond, which is as exact as it is.
func excelTime(epoch time.Time, days float64) time.Time {
	return time.UnixMilli(epoch.UnixMilli() + int64(math.Round(days*86400e3))).UTC()
}

const errTooLate = doubt("is too large for its unit; pass --time-unit ms, us or ns")

func (p *timeParser) parseNumber(text string) (time.Time, error) {
	const most = 9.2e18 // nanoseconds, a little short of the year 2262
	if whole, err := strconv.ParseInt(text, 10, 64); err == nil && math.Abs(float64(whole))*float64(p.unit) < most {
		return time.Unix(0, whole*int64(p.unit)), nil
	}
	// The float rules out exponents that would make the exact arithmetic huge.
	rough, _ := strconv.ParseFloat(text, 64)
	if math.Abs(rough)*float64(p.unit) >= most || len(text) > 64 {
		return time.Time{}, errTooLate
	}
	if math.Abs(rough) < 1e-15 {
		return time.Unix(0, 0), nil
	}
	exact, _ := new(big.Rat).SetString(text)
	nanoseconds, _ := strconv.ParseInt(exact.Mul(exact, big.NewRat(int64(p.unit), 1)).FloatString(0), 10, 64)
	return time.Unix(0, nanoseconds), nil
}

// dateLayouts lists every date layout with every time of day. Fractions of a second need none.
var dateLayouts = sync.OnceValue(func() (layouts []string) {
	dates := []string{
		"2006-1-2", "2006/1/2", "2006.1.2", "2 Jan 2006", "2 January 2006", "Jan 2 2006", "January 2 2006",
		"2-Jan-2006", "2-Jan-06", "2/Jan/2006", "2 Jan 06", "2Jan2006", "2. January 2006", "2006-Jan-2",
		"Mon 2 Jan 2006", "Monday 2 January 2006", "Monday January 2 2006", "Mon Jan 2 2006",
	}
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

var dateSpelling = strings.NewReplacer(", ", " ", " UTC ", " ", " GMT ", " ", " am", " AM", " pm", " PM", "\u202f", " ", "\u00a0", " ", "Sept ", "Sep ",
	"1st ", "1 ", "2nd ", "2 ", "3rd ", "3 ", "th ", " ", "1st, ", "1 ", "2nd, ", "2 ", "3rd, ", "3 ", "th, ", " ")

func (p *timeParser) parseDate(text string) (time.Time, error) {
	if t, err := time.Parse(p.layout, text); err == nil && p.layout != "" {
		return t, nil
	}
	text = strings.TrimSuffix(strings.TrimSuffix(dateSpelling.Replace(text), " UTC"), " GMT")
	if match := dayMonthPattern().FindStringSubmatch(text); match != nil {
		if p.format == "" {
			p.format = dayMonthOrder(match)
		}
		day, month, year := match[1], match[3], match[4]
		if p.format == "mdy" {
			day, month = month, day
		} else if p.format == "" && mayStartWithYear(match) {
			return time.Time{}, doubt("may have the day, the month or the year first; pass --time-format dmy, mdy or a pattern like %y-%m-%d")
		} else if p.format == "" && strings.TrimLeft(day, "0") != strings.TrimLeft(month, "0") {
			return time.Time{}, doubt("may have the day or the month first; pass --time-format dmy or --time-format mdy")
		}
		if len(year) == 2 && year >= "69" {
			year = "19" + year
		} else if len(year) == 2 {
			year = "20" + year
		}
		text = year + "-" + month + "-" + day + text[len(match[0]):]
	}
	if t, err := time.Parse(p.layout, text); err == nil && p.layout != "" {
		return t, nil
	}
	for _, layout := range dateLayouts() {
		if t, err := time.Parse(layout, text); err == nil {
			p.layout = layout
			return t, nil
		}
	}
	return time.Time{}, errors.New("is not a known form of time; describe it with --time-format, such as '%d/%m/%Y %H:%M'")
}
