package planner

// Sorted text of plain cycles is made on all threads. Each thread of the search packs its cycles into
// keys, and deals them into buckets by their length and the top bits of their first name's rank. The
// buckets are thus in order among themselves. The threads sort the buckets, and then take turns to encode
// short ranges of them, while the calling goroutine delivers the text range by range.
//
// The keys get half of the memory for sorting. The other half is for joining buckets, or, if the keys
// outgrow theirs, for the sorter of records, which then takes over all cycles and spills them to disk.

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/base/keysort"
	"github.com/lcdb-go/lcdb/internal/base/spill"
)

// sortsByKeys reports whether the answer is all that a search of the whole graph finds, by rising
// length and names. Such a search has the ranks of the names, and its cycles are not anchored.
func (r *Run) sortsByKeys() (bool, error) {
	byLengthAndNames := r.sorted() && r.query.Highest == "" && !r.byLinks
	complete := r.query.Limit == 0 && r.page == nil && r.alteration == nil
	readsWhole := !r.staysNearby() && r.graph == nil && r.baseline == nil
	if !byLengthAndNames || !complete || !readsWhole {
		return false, nil
	}
	x, err := r.indexToList()
	return x == nil && err == nil, err
}

// encodeSorted is Encode for a run that sortsByKeys.
func (r *Run) encodeSorted(ctx context.Context, newEncoder func(*Naming) cycles.Encoder[byte], deliver func([]byte) bool) error {
	source, err := r.source(ctx, toList)
	if err != nil {
		return err
	}
	r.note("list by search on %d threads", r.search.Threads)
	r.note("sort by length and names")

	half := r.sortMemory() / 2
	s := &keySorter{run: r, format: newKeyFormat(r.Naming.Ranks), writer: recordWriter{run: r}}
	s.room.Store(half)
	s.records = spill.NewRecords(spill.Space{Memory: half, Context: ctx}, true)
	defer s.records.Close()

	err = cycles.Visit(ctx, source, r.search, s.newVisitor)
	err = r.outcome(cmp.Or(err, s.failure))
	if err != nil {
		return err
	}
	if s.room.Load() < 0 {
		return r.encodeListed(func(visit cycles.Visitor) error { return s.listRecords(ctx, visit) }, newEncoder, deliver)
	}
	ranges := s.sortBuckets(ctx)
	return r.outcome(s.encodeRanges(ctx, ranges, newEncoder, deliver))
}

// keySorter holds the cycles of a search, as keys while there is room and then as records.
type keySorter struct {
	run        *Run
	format     *keyFormat
	collectors keyCollectors
	room       atomic.Int64

	mu      sync.Mutex // guards the rest during the search
	records *spill.Records
	writer  recordWriter
	failure error
}

func (s *keySorter) newVisitor() cycles.Visitor {
	c := &keyCollector{format: s.format, naming: s.run.Naming, room: &s.room}
	s.collectors = append(s.collectors, c)
	addRecords := singly(s.addRecord)
	return func(b *cycles.Block) bool {
		if s.room.Load() >= 0 {
			c.add(b)
			return true
		}
		s.mu.Lock()
		defer s.mu.Unlock()
		return addRecords(b)
	}
}

// addRecord reports whether all has gone well so far.
func (s *keySorter) addRecord(cycle []uint32) bool {
	if s.failure == nil {
		measure := s.run.measureKey(len(cycle), nil)
		s.failure = s.records.Add(s.writer.record(measure, index.Cycle{Vertices: cycle}))
	}
	return s.failure == nil
}

// listRecords makes records of the keys too, and hands over all cycles in order.
func (s *keySorter) listRecords(ctx context.Context, visit cycles.Visitor) error {
	for _, id := range s.collectors.filled() {
		cycle := make([]uint32, id.length)
		for _, chunk := range s.collectors.take(id) {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			for key := range slices.Chunk(chunk, s.format.width(id.length)) {
				s.format.unpack(cycle, key)
				if !s.addRecord(cycle) {
					return s.failure
				}
			}
		}
	}
	var block cycles.Block
	counter := s.run.meter.counter()
	err := s.run.drain(ctx, s.records, func(c index.Cycle) bool {
		counter.add(1)
		block.Set(c.Vertices)
		return visit(&block)
	})
	return withoutEnough(err)
}

// keyRange is keys of cycles of one length, in order.
type keyRange struct {
	keys   []uint64
	length int
}

// sortBuckets returns all keys in order, cut into short ranges. If ctx ends, the result is of no use.
func (s *keySorter) sortBuckets(ctx context.Context) (ranges []keyRange) {
	ids := s.collectors.filled()
	sorted := make([][]uint64, len(ids))
	threads := keysort.NewSorter(ctx, s.run.search.Threads)
	for i, id := range ids {
		threads.Start(s.format.width(id.length), func() []uint64 {
			sorted[i] = slices.Concat(s.collectors.take(id)...)
			return sorted[i]
		})
	}
	threads.Wait()
	for i, id := range ids {
		words := max(1, namesPerRange/id.length) * s.format.width(id.length)
		for keys := range slices.Chunk(sorted[i], words) {
			ranges = append(ranges, keyRange{keys, id.length})
		}
	}
	return ranges
}

const (
	// namesPerRange makes the text of a range about one chunk, if names are short.
	namesPerRange = 16 << 10
	// textChunkBytes is the size at which the text of a range is handed on.
	textChunkBytes = 128 << 10
	// textChunksAhead is how many chunks a thread may have waiting for delivery.
	textChunksAhead = 8
	// largestBlock bounds the cycles that are encoded at once, and so how far a chunk overshoots.
	largestBlock = 256
)

// textChunk is consecutive lines of one range.
type textChunk struct {
	text      []byte
	cycles    int
	endsRange bool
}

// encodeRanges delivers the text of the keys. Of n threads, thread i takes every nth range from the
// ith on, so reading their channels in turn gives the ranges in order.
func (s *keySorter) encodeRanges(ctx context.Context, ranges []keyRange, newEncoder func(*Naming) cycles.Encoder[byte], deliver func([]byte) bool) error {
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	encoders := make([]*rangeEncoder, min(s.run.search.Threads, len(ranges)))
	for i := range encoders {
		e := &rangeEncoder{format: s.format, encode: newEncoder(s.run.Naming.asGiven()), out: make(chan textChunk, textChunksAhead)}
		encoders[i] = e
		running.Go(func() {
			defer close(e.out)
			for turn := i; turn < len(ranges) && ctx.Err() == nil; turn += len(encoders) {
				e.send(ctx, ranges[turn])
			}
		})
	}

	counter := s.run.meter.counter()
	for turn := 0; turn < len(ranges); {
		chunk := <-encoders[turn%len(encoders)].out
		if ctx.Err() != nil { // the chunk may be missing, or unsorted
			return context.Cause(ctx)
		}
		counter.add(uint64(chunk.cycles))
		if s.run.view.Err() != nil || !deliver(chunk.text) {
			return nil
		}
		if chunk.endsRange {
			turn++
		}
	}
	return nil
}

// rangeEncoder encodes ranges on one goroutine.
type rangeEncoder struct {
	format *keyFormat
	encode cycles.Encoder[byte]
	out    chan textChunk
	// texts is used round and round: one is being written, one is being delivered, and the others
	// may be waiting in out.
	texts [textChunksAhead + 2][]byte
	sent  int
}

// send sends the text of a range to out, unless ctx ends first.
func (e *rangeEncoder) send(ctx context.Context, r keyRange) {
	width := e.format.width(r.length)
	for keys := r.keys; len(keys) > 0 && ctx.Err() == nil; {
		text := &e.texts[e.sent%len(e.texts)]
		var count int
		*text, count = e.appendLines((*text)[:0], keys, r.length)
		keys = keys[count*width:]
		select {
		case e.out <- textChunk{text: *text, cycles: count, endsRange: len(keys) == 0}:
			e.sent++
		case <-ctx.Done():
		}
	}
}

// appendLines encodes keys until dst is a full chunk, and returns how many. Consecutive cycles that
// differ only in their last two vertices form one block.
func (e *rangeEncoder) appendLines(dst []byte, keys []uint64, length int) (_ []byte, count int) {
	width, shared := e.format.width(length), max(0, length-2)
	cycle := make([]uint32, length)
	block := &cycles.Block{Length: length, Prefix: make([]uint32, shared)}
	for ; len(keys) > 0 && len(dst) < textChunkBytes; keys = keys[width:] {
		e.format.unpack(cycle, keys)
		if block.Len() == largestBlock || !slices.Equal(block.Prefix, cycle[:shared]) {
			if block.Len() > 0 {
				dst = e.encode(dst, block)
			}
			copy(block.Prefix, cycle)
			block.Next, block.Last = block.Next[:0], block.Last[:0]
		}
		block.Next = append(block.Next, cycle[shared])
		block.Last = append(block.Last, cycle[length-1])
		count++
	}
	return e.encode(dst, block), count
}
