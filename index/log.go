package index

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/query"
)

// ErrLogGap means that a log was to be read from an entry that it no longer has, or never had.
var ErrLogGap = errors.New("entries of the log are missing")

// Log describes the record of the cycles that have come into an index and left it. The cycles that the index had at
// first, with every entry applied, are the index. Its owner keeps it beside a storage of its own, and commits both
// together with the index.
type Log struct {
	Sameness
	// Keep is how long an entry stays at least.
	Keep time.Duration
	// First and Last are the numbers of the entries that are kept. If there is none, First is Last+1.
	First, Last int64
	// Oldest is when entry First was made, in nanoseconds since 1970.
	Oldest int64
	// Sum is a digest of the cycles that the entries lead to.
	Sum uint64
}

// Event is what has happened to a cycle.
type Event string

// The events of a log.
const (
	Came Event = "came"
	Went Event = "went"
)

// Entry is one event of one cycle.
type Entry struct {
	Seq   int64
	Event Event
	At    time.Time
	Named
}

// NewLog returns an empty log for an index that has just been built.
func NewLog(definition *query.Query, isUndirected bool, keep time.Duration, built State) (log Log, err error) {
	log = Log{Sameness: Sameness{isUndirected, holdsLinks(definition)}, Keep: keep, First: 1}
	log.Sum, err = log.sum(built)
	return log, err
}

// BreakAfter empties the log, and leaves out the number after last. That entry, which nobody can read, stands for all
// that the log cannot tell, so whoever has read up to last meets [ErrLogGap].
func (l *Log) BreakAfter(last int64) { l.First, l.Last = last+2, last+1 }

// Read visits the entries after a number, in order, until visit returns false. It reads nothing before their first page.
func (l *Log) Read(ctx context.Context, in Reader, after int64, visit func(Entry) bool) error {
	switch {
	case after < l.First-1:
		return fmt.Errorf("%w: %d to %d are no longer kept, or the index has been created again since; read the index's cycles anew, or go on after %d",
			ErrLogGap, after+1, l.First-1, l.First-1)
	case after > l.Last:
		return fmt.Errorf("%w: the log ends at %d, before %d, so it is not the one that was read; read the index's cycles anew", ErrLogGap, l.Last, after)
	}
	var entries []Entry
	return l.eachPage(ctx, in, after, func(p *logPage) (more bool, err error) {
		entries, err = p.entries(entries[:0])
		for i := max(0, after+1-p.first); err == nil && i < int64(len(entries)); i++ {
			if !visit(entries[i]) {
				return false, nil
			}
		}
		return true, err
	})
}

// eachPage visits the pages that have entries after a number.
func (l *Log) eachPage(ctx context.Context, in Reader, after int64, visit func(*logPage) (more bool, err error)) error {
	for isFirst := true; after < l.Last; isFirst = false {
		p, err := seekLogPage(in, after+1)
		if err := cmp.Or(err, context.Cause(ctx)); err != nil {
			return err
		}
		if p.first > after+1 || (p.first <= after && !isFirst) || p.first < l.First || p.last > l.Last {
			return codec.Damaged("the log has entries %d to %d where %d should be", p.first, p.last, after+1)
		}
		if more, err := visit(p); !more || err != nil {
			return err
		}
		after = p.last
	}
	return nil
}

// Expire deletes the entries that are older than [Log.Keep].
func (l *Log) Expire(ctx context.Context, storage Storage, now time.Time) error {
	var keys [][]byte
	err := l.skipExpired(ctx, storage, now, func(p *logPage) { keys = append(keys, logKey(p.last)) })
	for _, key := range keys { // afterwards, since a write may make the storage seek anew
		err = cmp.Or(err, storage.Delete(key))
	}
	return err
}

func (l *Log) skipExpired(ctx context.Context, in Reader, now time.Time, skipped func(*logPage)) error {
	horizon := now.UnixNano() - int64(l.Keep)
	if l.Oldest >= horizon {
		return nil
	}
	return l.eachPage(ctx, in, l.First-1, func(p *logPage) (bool, error) {
		if l.Oldest = p.at; p.at >= horizon {
			return false, nil
		}
		skipped(p)
		l.First = p.last + 1
		return true, nil
	})
}

// Check reads every entry, and makes sure that they lead to the index's cycles. A difference is an error that wraps [ErrDamaged].
func (l *Log) Check(ctx context.Context, in Reader, stored State) error {
	if err := l.checkEntries(ctx, in, l.First-1); err != nil {
		return err
	}
	return l.checkSum(stored)
}

func (l *Log) checkSum(stored State) error {
	sum, err := l.sum(stored)
	if err == nil && sum != l.Sum {
		return codec.Damaged("its log does not lead to its cycles")
	}
	return err
}

// checkEntries follows the sums from page to page.
func (l *Log) checkEntries(ctx context.Context, in Reader, after int64) error {
	var entries []Entry
	sum := l.Sum
	err := l.eachPage(ctx, in, after, func(p *logPage) (_ bool, err error) {
		if entries != nil && p.sumBefore != sum {
			return false, codec.Damaged("the entries of its log before %d do not add up", p.first)
		}
		entries, err = p.entries(entries[:0])
		sum = p.sumBefore
		for _, e := range entries {
			sum += e.Event.sign() * l.digest(e.Named)
		}
		return true, err
	})
	if err == nil && sum != l.Sum {
		return codec.Damaged("the last entries of its log do not add up")
	}
	return err
}

// sign is 1 or, as sums wrap around, -1.
func (e Event) sign() uint64 {
	if e == Went {
		return ^uint64(0)
	}
	return 1
}
