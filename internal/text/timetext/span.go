package timetext

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

const day = 24 * time.Hour

var errSpan = errors.New("give a span such as 90s, 1h or 7d, of at most 292 years")

// ParseSpan reads a span such as 90s, 1h30m, 7d or 2w. A bare number is of the given unit. Zero stands
// for dates, among which only 0 may be bare: whoever writes 90 there seldom means seconds.
func ParseSpan(text string, unit time.Duration) (time.Duration, error) {
	// The text is a number of units, and then a rest in the form of package time.
	needsUnit := unit == 0 && !strings.ContainsAny(text, "smhdw")
	unit = cmp.Or(unit, time.Second)
	number, rest := text, "0s"
	if at := strings.IndexAny(text, "dw"); at >= 0 {
		number, rest = text[:at], cmp.Or(text[at+1:], "0s")
		unit = map[byte]time.Duration{'d': day, 'w': 7 * day}[text[at]]
	} else if strings.ContainsAny(text, "smh") {
		number, rest = "0", text
	}
	// Reading the fraction as seconds keeps its decimal digits exact.
	whole, fraction, _ := strings.Cut(number, ".")
	units, errWhole := strconv.ParseInt("0"+whole, 10, 64)
	billionths, errFraction := time.ParseDuration("0." + fraction + "0s")
	extra, errRest := time.ParseDuration(rest)
	if errors.Join(errWhole, errFraction, errRest) != nil || strings.Trim(number, ".") == "" || extra < 0 {
		return 0, errSpan
	}
	if needsUnit && (units != 0 || billionths != 0) {
		return 0, fmt.Errorf("the times are dates, so a duration needs a unit: write %.20[1]sd for days, %.20[1]sh for hours or %.20[1]ss for seconds", text)
	}
	part := unit/time.Second*billionths + unit%time.Second*billionths/time.Second
	room := math.MaxInt64 - extra - part
	if room < 0 || units > int64(room/unit) {
		return 0, errSpan
	}
	return time.Duration(units)*unit + part + extra, nil
}

// FormatSpan writes a span as [ParseSpan] reads it, such as 2d3h.
func FormatSpan(span time.Duration) string { return formatDays(int64(span/day), span%day) }

// FormatLongSpan is [FormatSpan] for up to 584 years, which can lie between two times.
func FormatLongSpan(nanoseconds uint64) string {
	return formatDays(int64(nanoseconds/uint64(day)), time.Duration(nanoseconds%uint64(day)))
}

// FormatLongNumber writes such a span as a number of a unit.
func FormatLongNumber(nanoseconds uint64, unit time.Duration) string {
	whole, rest := nanoseconds/uint64(unit), nanoseconds%uint64(unit)
	fraction := strings.TrimPrefix(Format(time.Unix(0, int64(rest)), unit), "0")
	return strconv.FormatUint(whole, 10) + fraction
}

func formatDays(days int64, rest time.Duration) string {
	text := rest.String()
	for _, zero := range [][2]string{{"m0s", "m"}, {"h0m", "h"}} {
		if shorter, found := strings.CutSuffix(text, zero[0]); found {
			text = shorter + zero[1]
		}
	}
	switch {
	case days <= 0:
		return text
	case rest == 0:
		return fmt.Sprintf("%dd", days)
	}
	return fmt.Sprintf("%dd%s", days, text)
}
