package table

import (
	"cmp"
	"slices"
	"time"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

// Exports often give each time twice: cut to the minute or the day for people, and whole for programs.
// The cut one makes ties of edges that have an order, and so loses chronological cycles.

const day = 24 * time.Hour

// preferFinerTime replaces a column of times that was chosen for its name by one that has the same times
// uncut. It fails if that takes a guess.
func (f *File) preferFinerTime(c *Columns, rows []scan.Row) error {
	cut := c.At[TimeRole]
	if cut < 0 || f.Exported {
		return nil
	}
	var finer []finerColumn
	if f.Time == "" && f.Usual["time"] != c.Name(cut) {
		finer = c.finerColumns(rows[:min(len(rows), 200)])
	}
	if finer == nil {
		if c.otherTime >= 0 && f.Time == "" {
			f.Notify(0, "the times are taken from %q alone; %v if %q is better", c.Name(cut), TimeRole.Field().Set(), c.Name(c.otherTime))
		}
		return nil
	}
	best := finer[0]
	disagree := slices.ContainsFunc(finer, func(other finerColumn) bool { return !slices.EqualFunc(other.times, best.times, time.Time.Equal) })
	if disagree || !best.isSure || f.TimeFormat != "" || best.unit != cmp.Or(f.TimeUnit, time.Second) {
		return f.Fault(scan.ErrAmbiguous, c.HeaderLine, "the times in %q are cut short, and %q seems to have them whole; %v to one of them",
			c.Name(cut), c.Name(best.at), TimeRole.Field().Set())
	}
	c.At[TimeRole], c.Clock = best.at, -1
	f.learnTimes(c, rows)
	return nil
}

// finerColumn is one whose times are near those of the chosen column, and not as round.
type finerColumn struct {
	at     int
	unit   time.Duration
	times  []time.Time
	isSure bool // it has every time, and differs by no more than the cut, or a zone
}

func (c *Columns) finerColumns(rows []scan.Row) (found []finerColumn) {
	claimed := c.claimed()
	for _, order := range []string{"dmy", "mdy"} {
		cut := timesAt(rows, c.At[TimeRole], c.Clock, timetext.Column{Format: cmp.Or(c.Times.Format, order), Unit: c.Times.Unit})
		step := roundness(cut)
		for at := 0; step > 0 && at < c.width; at++ {
			values := ValuesAt(rows, at)
			if len(values) == 0 || slices.Contains(claimed, at) {
				continue
			}
			column := finerColumn{at: at, unit: time.Second}
			if unit, is := epochUnits[len(values[0])]; is && amounttext.IsNumber(values[0]) && !slices.Contains([]byte(values[0]), '.') {
				column.unit = unit
			}
			column.times = timesAt(rows, at, -1, timetext.Column{Format: order, Unit: column.unit})
			if column.times != nil && roundness(column.times) < step && column.refines(cut, step) {
				found = append(found, column)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}

// epochUnits gives the unit of a recent time by its digits.
var epochUnits = map[int]time.Duration{13: time.Millisecond, 16: time.Microsecond, 19: time.Nanosecond}

// refines reports whether all times lie within one step of the cut ones, in some zone. It sets isSure.
func (c *finerColumn) refines(cut []time.Time, step time.Duration) bool {
	const widestZone = 14 * time.Hour
	var gaps []time.Duration
	isWhole := true
	for i, t := range c.times {
		if !t.IsZero() && !cut[i].IsZero() {
			gaps = append(gaps, t.Sub(cut[i]))
		}
		isWhole = isWhole && (cut[i].IsZero() || !t.IsZero())
	}
	if gaps == nil {
		return false
	}
	least, most := slices.Min(gaps), slices.Max(gaps)
	c.isSure = isWhole && (step < day || (least >= 0 && most < day))
	return least >= -widestZone && most < widestZone+step && most-least < step
}

// timesAt returns each row's time, which is zero if it has none, or nil if a value is no date of our age.
func timesAt(rows []scan.Row, at, clockAt int, column timetext.Column) []time.Time {
	times := make([]time.Time, len(rows))
	for i, r := range rows {
		if max(at, clockAt) >= len(r.Cells) || IsMissing(r.Cells[at]) {
			continue
		}
		clock := ""
		if clockAt >= 0 {
			clock = r.Cells[clockAt]
		}
		t, err := column.ParseWithClock(r.Cells[at], clock)
		if err != nil || (t.Year() < 1980 && column.NumberUnit() != 0) {
			return nil
		}
		times[i] = t
	}
	return times
}

// roundness returns the longest of a day, an hour and a minute that divides all times, or zero.
func roundness(times []time.Time) time.Duration {
	for _, step := range []time.Duration{day, time.Hour, time.Minute} {
		if times != nil && !slices.ContainsFunc(times, func(t time.Time) bool { return !t.Truncate(step).Equal(t) }) {
			return step
		}
	}
	return 0
}
