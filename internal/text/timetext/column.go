package timetext

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/lcdb-go/lcdb/internal/text/decimal"
)

// Ambiguity is the error for a value that has more than one reading. Like every error of a [Column],
// its text is a predicate, for the caller to put after the value.
type Ambiguity string

func (a Ambiguity) Error() string { return string(a) }

// The ambiguities. [Column.Format] or [Column.Unit] settles each.
const (
	ErrDayOrMonth     Ambiguity = "may have the day or the month first"               // 01/02/2024
	ErrDayMonthOrYear Ambiguity = "may have the day, the month or the year first"     // 24-01-02
	ErrDayNumber      Ambiguity = "may be a spreadsheet's day number or a plain time" // 45352
	ErrUnit           Ambiguity = "is too large for its unit"                         // 1700000000000 seconds
)

// ErrUnknownForm means that a value is neither a number nor a date in a layout that needs no pattern.
var ErrUnknownForm = errors.New("is not a known form of time")

// Column reads a series of times that are all numbers or all dates. What one value proves holds for
// those after it: once 31/01/2024 has been read, 01/02/2024 is the first of February.
type Column struct {
	// Format is dmy, mdy, excel or a strftime pattern. If empty, it is set when the values prove one.
	Format string
	// Unit is the unit of times that are numbers.
	Unit time.Duration

	sawNumber, sawDate  bool
	maybeDayNumbers     bool   // the numbers may be days as spreadsheets count them
	layout, clockLayout string // the ones that fitted last, which are tried first
}

// NumberUnit returns the unit if the times read so far were numbers, and otherwise zero.
func (c *Column) NumberUnit() time.Duration {
	if c.sawNumber {
		return c.Unit
	}
	return 0
}

// Clues is what is known of a column apart from its values.
type Clues struct {
	EarlierFormat string // the Format of a column that this one may continue
	CalledDate    bool   // its name says that it holds dates
	HasUnit       bool   // its Unit was stated, so its numbers are no dates
}

// Learn sets an empty Format from a sample of the values. It finds out whether the day or the month
// comes first, and whether numbers are dates of the form 20240531 or may count days. Where the sample
// does not tell, it takes the earlier format if that fits.
func (c *Column) Learn(sample []string, clues Clues) {
	if c.Format != "" || len(sample) == 0 {
		return
	}
	if !clues.HasUnit {
		c.Format = compactFormat(sample, clues.CalledDate)
	}
	for _, text := range sample {
		if c.Format == "" && !decimal.IsNumber(text) {
			c.Format = dayMonthOrder(dayMonthPattern().FindStringSubmatch(text))
		}
	}
	if c.Format == "" && clues.EarlierFormat != "" && !clues.HasUnit {
		trial := Column{Format: clues.EarlierFormat, Unit: c.Unit}
		_, err := trial.Parse(sample[0])
		if err == nil && trial.sawDate {
			c.Format = clues.EarlierFormat
		}
	}
	c.maybeDayNumbers = clues.CalledDate && !clues.HasUnit && all(sample, func(text string) bool {
		days, _ := strconv.ParseFloat(text, 64)
		return 20000 <= days && days <= 80000 // the years 1954 to 2119
	})
}

// compactFormat returns the pattern of a sample of dates that are written in digits alone, or "".
// Eight digits are also a plausible number of seconds, so they need the column's name as evidence.
func compactFormat(sample []string, calledDate bool) string {
	fits := func(layout string) bool {
		return all(sample, func(text string) bool {
			t, err := time.Parse(layout, text)
			return err == nil && 1900 <= t.Year() && t.Year() <= 2200
		})
	}
	switch {
	case calledDate && fits("20060102"):
		return "%Y%m%d"
	case fits("20060102150405"):
		return "%Y%m%d%H%M%S"
	}
	return ""
}

func all(sample []string, fits func(string) bool) bool {
	return !slices.ContainsFunc(sample, func(text string) bool { return !fits(text) })
}

// Parse reads the next value.
func (c *Column) Parse(text string) (t time.Time, err error) {
	if c.sawNumber && c.Format == "" && !c.maybeDayNumbers {
		if t, ok := parseWhole(text, c.Unit); ok {
			return t, nil
		}
	}
	pattern := c.Format != "" && c.Format != "dmy" && c.Format != "mdy"
	number := !pattern && decimal.IsNumber(text)
	switch {
	case c.Format == "excel":
		t, err = parseDayNumber(text)
	case number && c.maybeDayNumbers:
		return t, ErrDayNumber
	case number && c.sawDate:
		return t, errors.New("is a number, and earlier times are dates")
	case number:
		t, err = parseNumber(text, c.Unit)
	case pattern:
		t, err = parsePattern(text, c.Format)
	default:
		t, err = c.parseDate(text)
	}
	if err != nil {
		return t, err
	}
	if !number && c.sawNumber {
		return t, errors.New("is a date, and earlier times are numbers")
	}
	t = t.UTC()
	if year := t.Year(); year < 1678 || year > 2261 {
		return t, errors.New("is outside the years 1678 to 2261")
	}
	c.sawNumber, c.sawDate = number, !number
	return t, nil
}

// ParseWithClock reads the next value, whose time of day is given apart and may be empty.
func (c *Column) ParseWithClock(date, clock string) (time.Time, error) {
	if clock == "" {
		return c.Parse(date)
	}
	day, err := c.Parse(date)
	if err != nil {
		t, errJoined := c.Parse(date + " " + clock) // a pattern may cover both
		if errJoined != nil {
			return day, err
		}
		return t, nil
	}
	if len(clock) == len("150405") && decimal.IsNumber(clock) {
		clock = clock[:2] + ":" + clock[2:4] + ":" + clock[4:]
	}
	joined := Column{layout: c.clockLayout}
	t, err := joined.Parse(day.Format(time.DateOnly) + " " + clock)
	c.clockLayout = joined.layout
	if err != nil {
		return t, fmt.Errorf("has the time of day %.20q, which is not like 14:30:00", clock)
	}
	return t, nil
}
