package query

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

// notation reads and writes the values of one type. What print writes, parse reads back. An error
// says what to give instead.
type notation[T any] struct {
	parse func(text string, unit time.Duration) (T, error)
	print func(value T, unit time.Duration) string
}

// plain is a notation that does not depend on the unit of times.
func plain[T any](parse func(string) (T, error), format func(T) string) notation[T] {
	return notation[T]{
		parse: func(text string, _ time.Duration) (T, error) { return parse(text) },
		print: func(value T, _ time.Duration) string { return format(value) },
	}
}

func sprint[T any](value T) string { return fmt.Sprint(value) }

func parsePositive(text string) (int64, error) {
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n < 1 {
		return 0, errors.New("give a whole number from 1")
	}
	return n, nil
}

func wholeNumber(most int64) notation[int] {
	return plain(func(text string) (int, error) {
		n, err := parsePositive(text)
		if n > most {
			return 0, fmt.Errorf("give at most %d", most)
		}
		return int(n), err
	}, strconv.Itoa)
}

var lengthOrAll = plain(func(text string) (int, error) {
	if text == "all" {
		return Unbounded, nil
	}
	n, err := parsePositive(text)
	if err != nil {
		return 0, errors.New("give a number of edges from 1, or 'all'")
	}
	return int(min(n, Unbounded)), nil
}, func(n int) string {
	if n >= Unbounded {
		return "all"
	}
	return strconv.Itoa(n)
})

var countOrAll = plain(func(text string) (int64, error) {
	if text == "all" {
		return 0, nil
	}
	return parsePositive(text)
}, sprint)

// onOrOff takes an empty text for true, as in the query string ?sort.
var onOrOff = plain(func(text string) (bool, error) {
	on, err := strconv.ParseBool(text)
	if err != nil && text != "" {
		return false, errors.New("give true or false")
	}
	return on || text == "", nil
}, strconv.FormatBool)

func parseDecimal(text string) (float64, error) {
	if percent, is := strings.CutSuffix(text, "%"); is {
		text = percent + "e-2"
	}
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(x) {
		return 0, errors.New("give a number such as 2500 or 99.95")
	}
	return x, nil
}

var decimal = plain(parseDecimal, sprint)

var ratioBounds = plain(func(text string) (Ratio, error) {
	lowText, highText, _ := strings.Cut(text, ":")
	low, errLow := parseDecimal(lowText)
	high, errHigh := parseDecimal(highText)
	if errLow != nil || errHigh != nil {
		return Ratio{}, errors.New("give two numbers with a colon between them, such as 0.9:1")
	}
	return Ratio{low, high}, nil
}, func(r Ratio) string { return fmt.Sprintf("%v:%v", r.Low, r.High) })

// openBounds takes a bound that is left out for an infinite one.
var openBounds = plain(func(text string) (Range, error) {
	lowText, highText, found := strings.Cut(text, ":")
	low, errLow := parseDecimal(cmp.Or(lowText, "-Inf"))
	high, errHigh := parseDecimal(cmp.Or(highText, "+Inf"))
	if !found || errLow != nil || errHigh != nil {
		return Range{}, errors.New("give two numbers with a colon between them, or leave one out, as in 10:20, 30: or :-1")
	}
	return Range{low, high}, nil
}, func(r Range) string {
	return strings.TrimSuffix(strings.TrimPrefix(fmt.Sprintf("%v:%v", r.Low, r.High), "-Inf"), "+Inf")
})

// measureName also takes a measure as JSON spells it.
var measureName = plain(func(text string) (Measure, error) {
	if m := Measure(strings.ReplaceAll(text, "_", "-")); checkMeasure(m) == nil {
		return m, nil
	}
	return "", errors.New("give " + measureNames)
}, sprint)

var partOfMany = plain(func(text string) (Shard, error) {
	const mostShards = 1 << 20
	numberText, countText, _ := strings.Cut(text, "/")
	number, errNumber := parsePositive(numberText)
	count, errCount := parsePositive(countText)
	if errNumber != nil || errCount != nil || number > count || count > mostShards {
		return Shard{}, fmt.Errorf("give a part from 1 and a number of parts up to %d, such as 3/16", mostShards)
	}
	return Shard{int(number), int(count)}, nil
}, func(s Shard) string { return fmt.Sprintf("%d/%d", s.Number, s.Count) })

var pairOfNames = plain(func(text string) (Pair, error) {
	from, to, err := textual.ParsePair(text)
	return Pair{from, to}, err
}, func(p Pair) string { return textual.FormatPair(p.From, p.To) })

// filledText refuses an empty value, such as an unset variable of a script, which would pass for no rule.
var filledText = plain(func(text string) (string, error) {
	if text == "" {
		return "", errors.New("it is empty")
	}
	return text, nil
}, sprint)

var byteSize = plain(textual.ParseSize, sprint)

var span = notation[time.Duration]{
	parse: timetext.ParseSpan,
	print: func(d, _ time.Duration) string { return timetext.FormatSpan(d) },
}

// dateOrNumber writes in RFC 3339 a bound that lies beyond the years which edges can have.
var dateOrNumber = notation[time.Time]{
	parse: func(text string, unit time.Duration) (time.Time, error) {
		if t, err := time.Parse(time.RFC3339Nano, text); err == nil && !t.IsZero() {
			return t.UTC(), nil
		}
		return timetext.Parse(text, unit)
	},
	print: func(t time.Time, unit time.Duration) string {
		if year := t.Year(); year < 1700 || year > 2250 {
			unit = 0
		}
		return timetext.Format(t, unit)
	},
}
