package timetext

import (
	"errors"
	"math"
	"math/big"
	"strconv"
	"time"
)

// mostNanoseconds bounds a time that is a number. It is a little short of the year 2262.
const mostNanoseconds = 9.2e18

// parseWhole is the quick way to read a time of digits alone. It leaves all else to parseNumber.
func parseWhole(text string, unit time.Duration) (t time.Time, ok bool) {
	const mostDigits = 19 // that always fit a uint64
	if text == "" || len(text) > mostDigits {
		return t, false
	}
	var whole uint64
	for i := range len(text) {
		digit := text[i] - '0'
		if digit > 9 {
			return t, false
		}
		whole = 10*whole + uint64(digit)
	}
	if unit <= 0 || float64(whole)*float64(unit) >= mostNanoseconds {
		return t, false
	}
	return time.Unix(0, int64(whole)*int64(unit)).UTC(), true
}

// parseNumber reads a number of the unit since 1970, to the nanosecond. A float64 has too few digits
// for 1700000000.123456789, so a number with a fraction is multiplied as a rational.
func parseNumber(text string, unit time.Duration) (time.Time, error) {
	whole, err := strconv.ParseInt(text, 10, 64)
	if err == nil && math.Abs(float64(whole))*float64(unit) < mostNanoseconds {
		return time.Unix(0, whole*int64(unit)), nil
	}
	// The float rules out exponents that would make the exact arithmetic huge.
	rough, _ := strconv.ParseFloat(text, 64)
	if math.Abs(rough)*float64(unit) >= mostNanoseconds || len(text) > 64 {
		return time.Time{}, ErrUnit
	}
	if math.Abs(rough) < 1e-15 {
		return time.Unix(0, 0), nil
	}
	exact, _ := new(big.Rat).SetString(text)
	exact.Mul(exact, big.NewRat(int64(unit), 1))
	nanoseconds, _ := strconv.ParseInt(exact.FloatString(0), 10, 64)
	return time.Unix(0, nanoseconds), nil
}

// ExcelEpoch is day 0 of most spreadsheets.
var ExcelEpoch = time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)

// FromDayNumber returns the time that a spreadsheet's day number stands for. It rounds to the
// millisecond, which is as exact as such a number is.
func FromDayNumber(epoch time.Time, days float64) time.Time {
	return time.UnixMilli(epoch.UnixMilli() + int64(math.Round(days*86400e3))).UTC()
}

func parseDayNumber(text string) (time.Time, error) {
	days, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(days) || math.Abs(days) >= 1e6 {
		return time.Time{}, errors.New("is not a number of days")
	}
	return FromDayNumber(ExcelEpoch, days), nil
}
