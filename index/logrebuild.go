package index

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"sort"
	"time"

	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/spill"
)

// Rebuild is an index that has been built anew, perhaps on other numbers.
type Rebuild struct {
	Before, After State
	At            time.Time
	// Salvages gives up what damage has made unknowable, in place of failing. A reader then meets [ErrLogGap].
	Salvages bool
	// Memory and Scratch are as in [BuildOptions].
	Memory  int64
	Scratch string
}

// Carry writes the log to a new storage, in rising order of keys: the entries that have not expired, and then the
// difference that a rebuild has made. It reads the old index only if there is one.
func (l *Log) Carry(ctx context.Context, in Reader, out Writer, r Rebuild) error {
	sum, err := l.sum(r.After)
	if err == nil && r.Salvages {
		err = l.skipDamaged(ctx, in)
	}
	if err != nil {
		return err
	}
	if sum != l.Sum {
		if err := l.checkSum(r.Before); r.Salvages && errors.Is(err, ErrDamaged) {
			l.BreakAfter(l.Last)
			l.Sum = sum
		} else if err != nil {
			return err
		}
	}
	if err := l.skipExpired(ctx, in, r.At, func(*logPage) {}); err != nil {
		return err
	}
	var packer codec.Packer
	err = l.eachPage(ctx, in, l.First-1, func(p *logPage) (bool, error) { return true, p.write(out, &packer) })
	if err != nil || sum == l.Sum {
		return err
	}
	return l.writeDifference(ctx, l.NewWriter(out, r.At), r)
}

// skipDamaged lets the log begin after its last damage. Since that hides where pages end, it is found by halving.
func (l *Log) skipDamaged(ctx context.Context, in Reader) error {
	if err := l.checkEntries(ctx, in, l.First-1); !errors.Is(err, ErrDamaged) {
		return err
	}
	var failure error
	l.First += int64(sort.Search(int(l.Last-l.First+1), func(skipped int) bool {
		err := l.checkEntries(ctx, in, l.First-1+int64(skipped))
		if errors.Is(err, ErrDamaged) {
			return false
		}
		failure = cmp.Or(failure, err)
		return true
	}))
	return failure
}

// writeDifference sorts the cycles of both states by their fingerprints, so that equal ones meet and cancel.
// A record is the fingerprint, the state, and a block of the one cycle.
func (l *Log) writeDifference(ctx context.Context, w *LogWriter, r Rebuild) error {
	const fingerprintSize = 16
	states, events := [...]State{r.Before, r.After}, [...]Event{Went, Came}
	sorted := spill.NewRecords(spill.Space{Memory: cmp.Or(r.Memory, defaultSortMemory), Dir: r.Scratch, Context: ctx}, true)
	defer sorted.Close()
	var b block
	var packer codec.Packer
	for side, state := range states {
		err := state.Cycles.each(func(c Cycle) error {
			named, err := state.Name(c, false)
			fingerprint := l.fingerprint(named)
			b.reset()
			b.add(c)
			return cmp.Or(err, sorted.Add(append(append(fingerprint[:fingerprintSize], byte(side)), b.encode(&packer)...)))
		})
		if err != nil {
			return err
		}
	}
	var unpacker codec.Unpacker
	write := func(record []byte) error {
		side := record[fingerprintSize]
		if err := b.decode(&unpacker, record[fingerprintSize+1:], numberLimit, l.IsByEdges); err != nil {
			return err
		}
		named, err := states[side].Name(b.at(0), true)
		return cmp.Or(err, w.Add(events[side], named))
	}
	var gone []byte // a record of the old state,
	unmatched := 0  // and how many like it have met none of the new
	settle := func() (err error) {
		for ; unmatched > 0 && err == nil; unmatched-- {
			err = write(gone)
		}
		return cmp.Or(err, context.Cause(ctx))
	}
	err := sorted.Drain(func(record []byte) (err error) {
		if !bytes.HasPrefix(gone, record[:fingerprintSize]) {
			err = settle()
		}
		switch {
		case err != nil:
		case events[record[fingerprintSize]] == Went:
			gone = append(gone[:0], record...)
			unmatched++
		case unmatched > 0:
			unmatched--
		default:
			err = write(record)
		}
		return err
	})
	if err != nil {
		return err
	}
	return cmp.Or(settle(), w.Flush())
}
