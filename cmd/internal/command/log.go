package command

import (
	"errors"
	"strconv"
	"time"

	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

// ParseLogSpan reads for how long an index keeps its log. That goes by the clock, so the unit of the graph's times gives a bare number no meaning.
func ParseLogSpan(text string) (time.Duration, error) {
	span, err := timetext.ParseSpan(text, 0)
	if err != nil || span <= 0 {
		return 0, errors.New("give a duration above zero with its unit, such as 12h or 7d")
	}
	return span, nil
}

// ParseSeq reads the place in a log after which a reader goes on.
func ParseSeq(text string) (int64, error) {
	seq, err := strconv.ParseInt(text, 10, 64)
	if err != nil || seq < 0 {
		return 0, errors.New("give the seq of an entry, or 0 for the start of the log")
	}
	return seq, nil
}
