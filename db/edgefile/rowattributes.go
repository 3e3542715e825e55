package edgefile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

func (t *table) readAttributes(r row, e *db.Edge) (err error) {
	cell := func(role role) string {
		if t.at[role] < 0 {
			return ""
		}
		if text := r.cells[t.at[role]]; role == labelRole || !isMissing(text) {
			return text
		}
		t.blank[role]++
		return ""
	}
	if at := t.at[timeRole]; t.file.RequireTime && at >= 0 && isMissing(r.cells[at]) {
		return t.file.fault(errBadRow, r.line, "the row has no time in %s, and so would stand for all edges from %.40q to %.40q "+
			"(set Options.Time to none if every row should)", t.name(at), e.From, e.To)
	}
	if text := cell(timeRole); text != "" {
		if !t.sampled {
			t.file.learnTimes(t.columns, []row{r})
			t.file.reader.hints.learn(t.columns, t.file.summary.Delimiter)
		}
		clock := ""
		if t.clock >= 0 && t.clock < len(r.cells) && !isMissing(r.cells[t.clock]) {
			clock = r.cells[t.clock]
		}
		e.Time, err = t.times.ParseWithClock(text, clock)
		if err != nil {
			return t.badValue(r, timeRole, withTimeCure(err))
		}
		if !t.timed {
			t.timed = true
			if err := t.file.declareTimeUnit(r.line, t.times.NumberUnit()); err != nil {
				return err
			}
		}
	}
	if text := cell(amountRole); r.kind(t.at[amountRole]) == numberCell && isNumber(text) {
		e.Amount = text
	} else if text != "" {
		e.Amount, err = t.amounts.parse(text)
		if err != nil {
			return t.badValue(r, amountRole, err)
		}
	}
	if e.Amount != "" {
		t.watchCurrency(r, r.cells[t.at[amountRole]])
	}
	if t.currency >= 0 && e.Amount != "" {
		e.Amount, err = t.convert(r, e.Amount)
		if err != nil {
			return err
		}
	}
	e.Label = cell(labelRole)
	for _, k := range t.kept {
		if k.at < len(r.cells) && r.cells[k.at] != "" {
			if e.Properties == nil {
				e.Properties = make(map[string]string, len(t.kept))
			}
			e.Properties[k.name] = r.cells[k.at]
		}
	}
	return nil
}

// isMissing knows how databases, R and pandas write the absence of a number.
func isMissing(cell string) bool {
	return len(cell) <= 4 && (cell == "" || cell[0]-'0' > 9) &&
		slices.Contains([]string{"", "na", "n/a", "nan", "nat", "null", "none", `\n`}, strings.ToLower(cell))
}

// ambiguity is the error for an amount that can be read in two ways.
type ambiguity string

func (a ambiguity) Error() string { return string(a) }

func (t *table) badValue(r row, role role, err error) error {
	kind := errBadRow
	if errors.As(err, new(ambiguity)) || errors.As(err, new(timetext.Ambiguity)) {
		kind = errAmbiguous
	}
	return t.file.fault(kind, r.line, "the %s %.40q in %s %v (set %s to none to ignore the column)",
		role, r.cells[t.at[role]], t.name(t.at[role]), err, role.field())
}

// timeCures says which option deals with each error of a [timetext.Column].
var timeCures = map[error]string{
	timetext.ErrDayOrMonth:     "set Options.TimeFormat to dmy or mdy",
	timetext.ErrDayMonthOrYear: "set Options.TimeFormat to dmy, mdy or a pattern like %y-%m-%d",
	timetext.ErrDayNumber:      "set Options.TimeFormat to excel or Options.TimeUnit to time.Second",
	timetext.ErrUnit:           "set Options.TimeUnit to time.Millisecond, time.Microsecond or time.Nanosecond",
	timetext.ErrUnknownForm:    "describe it with Options.TimeFormat, such as '%d/%m/%Y %H:%M'",
}

// withTimeCure adds to an error of a [timetext.Column] the option that deals with it, if one does.
func withTimeCure(err error) error {
	for kind, cure := range timeCures {
		if errors.Is(err, kind) {
			return fmt.Errorf("%w; %s", err, cure)
		}
	}
	return err
}
