package cli

import (
	"encoding/json"
	"math"
	"slices"
	"time"
)

// rowsToAgree is how many rows in a row must have reached a time before the clock does.
const rowsToAgree = 51

// clockHint is the hint in which a graph keeps its clock, so that all runs count as one stream.
const clockHint = "clock"

// clock is the time by which watch --retain expires edges: the latest that [rowsToAgree] stored rows in a row have
// all reached. It never goes back. Its times are nanoseconds since 1970.
type clock struct {
	Now int64 `json:"now"`
	// Ahead holds the times of the last rows, back to one that was no later than Now.
	Ahead []int64 `json:"ahead"`
	// Far counts the rows that were over a retention ahead, since the clock was last compared with the graph.
	Far int64 `json:"far"`
}

const unset = math.MinInt64

// readClock returns the clock in a hint, without what no stored edge has reached. So removing mistyped edges
// undoes what they have told it.
func readClock(hint string, lastStored time.Time) clock {
	var c clock
	if json.Unmarshal([]byte(hint), &c) != nil || lastStored.IsZero() || c.Now > lastStored.UnixNano() {
		return clock{Now: unset}
	}
	c.Ahead = slices.DeleteFunc(c.Ahead, func(t int64) bool { return t > lastStored.UnixNano() })
	return c
}

func (c *clock) hint() string {
	text, _ := json.Marshal(c) // it has only whole numbers
	return string(text)
}

// observe takes in the time of the next row, and returns the time to which the clock may move.
func (c *clock) observe(t int64) int64 {
	if t <= c.Now {
		c.Ahead = c.Ahead[:0]
		return c.Now
	}
	c.Ahead = append(c.Ahead[max(0, len(c.Ahead)+1-rowsToAgree):], t)
	if len(c.Ahead) < rowsToAgree {
		return c.Now
	}
	return max(c.Now, slices.Min(c.Ahead))
}

// moveTo sets the clock to a later time.
func (c *clock) moveTo(t int64) {
	c.Now = t
	for i, ahead := range slices.Backward(c.Ahead) {
		if ahead <= t {
			c.Ahead = c.Ahead[i+1:]
			return
		}
	}
}

// latest returns the time of the last row, or the clock's if that is later.
func (c *clock) latest() int64 {
	if len(c.Ahead) == 0 {
		return c.Now
	}
	return c.Ahead[len(c.Ahead)-1]
}

// isOver reports whether t is more than a span after an earlier time, which may be unset.
func isOver(span time.Duration, earlier, t int64) bool {
	return t > earlier && (earlier == unset || uint64(t-earlier) > uint64(span))
}
