package layers

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/base/spill"
)

// A run that has no timeline is read whole, and its rows are sorted by time. Mostly it is small. But that of an
// earlier format can have any size, so the rows are dealt into bins by time, which may go to the disk.

// One time in so many is sampled, and a bin has so many samples.
const timesPerSample, samplesPerBin = 1 << 10, 16

// TimeSample finds where to part some times into bins of about one size.
type TimeSample struct {
	count int64
	times []int64
}

// Add takes the next time.
func (s *TimeSample) Add(time int64) {
	if s.count%timesPerSample == 0 {
		s.times = append(s.times, time)
	}
	s.count++
}

// Bounds returns rising times. Bin i has the times up to bound i, and the last bin the rest.
func (s *TimeSample) Bounds() (bounds []int64) {
	const mostBins = 1 << 11
	slices.Sort(s.times)
	step := max(samplesPerBin, len(s.times)/mostBins)
	for i := step; i < len(s.times); i += step {
		bounds = append(bounds, s.times[i])
	}
	return bounds
}

// sortedByTime is timeline for a run that has none.
func (s *scan) sortedByTime(ctx context.Context, run *Run, p Period) stream[columns.Row] {
	bins, count, err := s.dealByTime(ctx, run, p)
	var rows []columns.Row
	next := 0
	return func() ([]columns.Row, error) {
		for rows = rows[:0]; len(rows) == 0 && next < count && err == nil; next++ {
			err = bins.Drain(next, next+1, s.Scratch.Memory, func(time uint64, data []byte) error {
				rows = append(rows, readDealt(time, data))
				return nil
			})
		}
		return rows, err
	}
}

func (s *scan) dealByTime(ctx context.Context, run *Run, p Period) (bins *spill.Bins, count int, err error) {
	eachRow := func(visit func(*columns.Row) error) error {
		return s.rows(run).drain(ctx, func(rows []columns.Row) (err error) {
			for i := 0; i < len(rows) && err == nil; i++ {
				if p.Has(rows[i].Time) {
					err = visit(&rows[i])
				}
			}
			return err
		})
	}
	var sample TimeSample
	if run.Timed > 2*timesPerSample*samplesPerBin {
		err = eachRow(func(row *columns.Row) error {
			sample.Add(row.Time)
			return nil
		})
	}
	if err != nil {
		return nil, 0, err
	}
	bounds := sample.Bounds()
	bins = spill.NewBins(s.Scratch, len(bounds)+1)
	s.bins = append(s.bins, bins)
	var data []byte
	return bins, len(bounds) + 1, eachRow(func(row *columns.Row) error {
		data = binary.BigEndian.AppendUint64(data[:0], uint64(row.Pair))
		data = binary.AppendVarint(binary.AppendVarint(data, row.Serial), int64(row.Amount))
		if row.Extra != nil {
			data = row.Extra.Append(data)
		}
		bin, _ := slices.BinarySearch(bounds, row.Time)
		return bins.Add(bin, uint64(row.Time)^1<<63, data)
	})
}

func readDealt(time uint64, data []byte) (row columns.Row) {
	r := codec.Varints{Data: data[8:]}
	row.Pair, row.Time = pairs.Pair(binary.BigEndian.Uint64(data)), int64(time^1<<63)
	row.Serial, row.Amount = r.Signed(), columns.Decimal(r.Signed())
	if len(r.Data) > 0 {
		row.Extra = new(columns.ReadExtra(&r))
	}
	return row
}
