package cli

import (
	"slices"
	"time"
)

// retention is the clock of watch --retain: edges more than span before now are dropped.
//
// A row more than span ahead of the clock would expire the whole graph, and its time may be mistyped.
// So such a leap moves the clock only when the next row leaps too, or for a leap of over ten spans
// the next two, and then only as far as all of them agree. With a span of 10, the rows 1, 2, 900, 3
// leave the clock at 3, and 1, 2, 900, 901, 902 at 902. The clock starts unset, so the first row leaps.
type retention struct {
	span  time.Duration
	now   time.Time
	leaps []time.Time // of the latest rows, if all of them leapt
}

// standing is how a row's time relates to the clock.
type standing int

const (
	current   standing = iota
	tooOld             // it would be dropped at once
	leaping            // far ahead, and not confirmed
	disputing          // too old by the first row, which nothing has confirmed: either may be wrong
)

// horizon returns the time before which edges are dropped.
func (r *retention) horizon() time.Time { return r.now.Add(-r.span) }

func (r *retention) isLeap(t time.Time) bool { return r.now.IsZero() || t.Sub(r.now) > r.span }

// observe takes in the time of the next row.
func (r *retention) observe(t time.Time) standing {
	switch {
	case r.isLeap(t):
		return r.observeLeap(t)
	case t.Before(r.horizon()):
		return tooOld
	case t.After(r.now):
		r.now = t
	}
	r.leaps = r.leaps[:0]
	return current
}

func (r *retention) observeLeap(t time.Time) standing {
	const farSpans = 10
	r.leaps = append(r.leaps, t)
	earliest := slices.MinFunc(r.leaps, time.Time.Compare)
	needed := 2
	if !r.now.IsZero() && earliest.Sub(r.now)/farSpans > r.span {
		needed = 3
	}
	if len(r.leaps) < needed {
		return leaping
	}
	disputed := r.now.IsZero() && r.leaps[0].Sub(t) > r.span
	r.now = earliest
	for _, leap := range r.leaps {
		if leap.After(r.now) && leap.Sub(earliest) <= r.span {
			r.now = leap
		}
	}
	if r.isLeap(t) {
		r.leaps = slices.DeleteFunc(r.leaps, func(leap time.Time) bool { return !r.isLeap(leap) })
		return leaping
	}
	r.leaps = r.leaps[:0]
	if disputed {
		return disputing
	}
	return current
}
