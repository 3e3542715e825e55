package timetext

import (
	"errors"
	"strings"
	"testing"
	"time"
)

func TestParse(t *testing.T) {
	for _, c := range []struct {
		text string
		unit time.Duration
		want string // in RFC 3339, or the error
	}{
		{"2024-05-31", 0, "2024-05-31T00:00:00Z"},
		{"2024-05-31T14:00:00+02:00", time.Second, "2024-05-31T12:00:00Z"},
		{"May 31st, 2024 2:00 pm UTC", 0, "2024-05-31T14:00:00Z"},
		{"20240531", 0, "2024-05-31T00:00:00Z"},
		{"20240531", time.Second, "1970-08-23T06:22:11Z"},
		{"1700000000", 0, "2023-11-14T22:13:20Z"},
		{"1700000000.123456789", time.Second, "2023-11-14T22:13:20.123456789Z"},
		{"-1500", time.Millisecond, "1969-12-31T23:59:58.5Z"},
		{"1e-999999999", time.Second, "1970-01-01T00:00:00Z"},
		{"2024", 0, "the times are dates, and 2024 is none; write one like 2024-05-31"},
		{"soon", 0, `"soon" is not a time; write a number, or a date like 2024-05-31 or 2024-05-31T14:00:00Z`},
	} {
		if got := outcome(Parse(c.text, c.unit)); got != c.want {
			t.Errorf("Parse(%q, %v) = %s, want %s", c.text, c.unit, got, c.want)
		}
	}
}

func outcome(t time.Time, err error) string {
	if err != nil {
		return err.Error()
	}
	return t.Format(time.RFC3339Nano)
}

func TestFormat(t *testing.T) {
	moment := time.Unix(90, 500e6).In(time.FixedZone("", 3600))
	for unit, want := range map[time.Duration]string{0: "1970-01-01T00:01:30.5Z", time.Second: "90.5", time.Millisecond: "90500"} {
		if got := Format(moment, unit); got != want {
			t.Errorf("in %v: got %s, want %s", unit, got, want)
		}
		if back, err := Parse(want, unit); err != nil || !back.Equal(moment) {
			t.Errorf("in %v: %s is read back as %v, %v", unit, want, back, err)
		}
		if got := Format(time.Time{}, unit); got != "" {
			t.Errorf("in %v: the zero time is %q", unit, got)
		}
	}
}

func TestColumn(t *testing.T) {
	for _, c := range []struct {
		format string
		clues  Clues
		values string // separated by |
		want   string // for the last
	}{
		{values: "31/01/2024|01/02/2024", want: "2024-02-01T00:00:00Z"},
		{values: "01/31/2024|01/02/2024", want: "2024-01-02T00:00:00Z"},
		{values: "1.2.69", want: "1969-02-01T00:00:00Z"},
		{values: "2/02/68", want: "2068-02-02T00:00:00Z"},
		{values: "01/02/2024", clues: Clues{EarlierFormat: "mdy"}, want: "2024-01-02T00:00:00Z"},
		{values: "20240531", clues: Clues{CalledDate: true}, want: "2024-05-31T00:00:00Z"},
		{values: "20240531", clues: Clues{CalledDate: true, HasUnit: true}, want: "1970-08-23T06:22:11Z"},
		{values: "20240531143000", want: "2024-05-31T14:30:00Z"},
		{values: "5|2024-05-31", want: "is a date, and earlier times are numbers"},
		{values: "2024-05-31|5", want: "is a number, and earlier times are dates"},
		{values: "1600-01-01", want: "is outside the years 1678 to 2261"},
		{format: "excel", values: "45352.5", want: "2024-03-01T12:00:00Z"},
		{format: "excel", values: "NaN", want: "is not a number of days"},
		{format: "%d/%m/%Y", values: "1/3/2024", want: "2024-03-01T00:00:00Z"},
		{format: "%d/%m/%Y", values: "30/02/2024", want: "is not a day of the calendar"},
		{format: "%d/%m/%Y", values: "May", want: "does not fit the time format %d/%m/%Y"},
		{format: "%F %Z", values: "2024-05-31 CST", want: "names the zone CST, and such names are not unique; write an offset like -05:00"},
	} {
		column := Column{Format: c.format, Unit: time.Second}
		values := strings.Split(c.values, "|")
		column.Learn(values, c.clues)
		var got string
		for _, text := range values {
			got = outcome(column.Parse(text))
		}
		if got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestTypedErrors(t *testing.T) {
	for text, want := range map[string]error{
		"01/02/2024": ErrDayOrMonth, "24-01-02": ErrDayMonthOrYear, "45352": ErrDayNumber, "1700000000000": ErrUnit, "soon": ErrUnknownForm,
	} {
		column := Column{Unit: time.Second}
		column.Learn([]string{text}, Clues{CalledDate: true})
		if _, err := column.Parse(text); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", text, err, want)
		}
	}
}

func TestParseWithClock(t *testing.T) {
	for _, c := range []struct{ format, date, clock, want string }{
		{"", "31 May 2024", "", "2024-05-31T00:00:00Z"},
		{"", "31 May 2024", "2:30 pm", "2024-05-31T14:30:00Z"},
		{"", "2024-05-31", "143005", "2024-05-31T14:30:05Z"},
		{"%d/%m/%Y %Hh%M", "31/05/2024", "14h30", "2024-05-31T14:30:00Z"},
		{"", "2024-05-31", "noon", `has the time of day "noon", which is not like 14:30:00`},
	} {
		column := Column{Format: c.format}
		if got := outcome(column.ParseWithClock(c.date, c.clock)); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}
