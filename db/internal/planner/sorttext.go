package planner

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/base/keysort"
	"github.com/lcdb-go/lcdb/internal/base/spill"
)

// Sorted text is made on all threads. The unsorted listing runs as usual, but in place of text each thread packs its
// cycles into keys, and deals them into buckets by their length and the top bits of their first name's rank. The
// buckets are thus in order among themselves. The threads sort the buckets, and then take turns to encode
// short ranges of them, while the calling goroutine delivers the text range by range.
//
// The keys get half of the memory for sorting. The other half is for joining buckets, or, if the keys
// outgrow theirs, for the sorter of records, which then takes over all cycles and spills them to disk.

// sortsByKeys reports whether the answer is all of a listing, by rising length and names, and is worth ranking all names.
func (r *Run) sortsByKeys() bool {
	const fewNames = 1 << 15
	byLengthAndNames := r.sorted() && r.query.Highest == "" && r.goal == nil
	complete := r.query.Limit == 0 && r.page == nil && r.alteration == nil
	return byLengthAndNames && complete && (!r.staysNearby() || r.view.IDs <= fewNames)
}

// encodeSorted is Encode for a run that sortsByKeys.
func (r *Run) encodeSorted(ctx context.Context, newEncoder func(*Naming) cycles.Encoder[byte], deliver func([]byte) bool) error {
	half := r.sortMemory() / 2
	s := &keySorter{run: r, records: spill.NewRecords(spill.Space{Memory: half, Context: ctx}, true)}
	defer s.records.Close()
	s.room.Store(half)
	collecting, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	s.fail = cancel
	asked := r.query
	r.query.Sort, r.query.Lowest = false, ""
	err := r.Encode(collecting, s.newEncoder, func([]byte) bool { return true })
	r.query = asked
	if err := r.outcome(cmp.Or(context.Cause(collecting), err)); err != nil || s.format == nil {
		return err
	}
	r.note("sort by length and names")
	r.meter.counters = nil
	if s.room.Load() < 0 {
		asGiven := func(*Naming) cycles.Encoder[byte] { return newEncoder(r.Naming.asGiven()) }
		return r.encodeListed(func(visit cycles.Visitor) error { return s.listRecords(ctx, visit) }, asGiven, deliver)
	}
	ranges := s.sortBuckets(ctx)
	return r.outcome(s.encodeRanges(ctx, ranges, newEncoder, deliver))
}

// keySorter holds the cycles of a search, as keys while there is room and then as records.
type keySorter struct {
	run  *Run
	room atomic.Int64
	fail func(error)

	mu         sync.Mutex // guards the rest during the search
	format     *keyFormat
	collectors keyCollectors
	records    *spill.Records
	record     []byte
}

// newEncoder returns one that writes nothing, and keeps the cycles.
func (s *keySorter) newEncoder(naming *Naming) cycles.Encoder[byte] {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.format == nil {
		ranks, err := naming.Names.Ranks()
		if err != nil {
			s.fail(err)
			return func(dst []byte, _ *cycles.Block) []byte { return dst }
		}
		s.format = newKeyFormat(ranks)
	}
	c := &keyCollector{format: s.format, naming: naming, room: &s.room}
	s.collectors = append(s.collectors, c)
	return func(dst []byte, b *cycles.Block) []byte {
		c.add(b)
		if s.room.Load() < 0 {
			c.spare += b.Len()
			if c.spare >= manySpareKeys {
				s.spill(c)
			}
		}
		return dst
	}
}

// manySpareKeys is how many keys a thread gathers for the records, once there is no room.
const manySpareKeys = 1 << 14

// spill makes records of a collector's keys.
func (s *keySorter) spill(c *keyCollector) {
	s.mu.Lock()
	defer s.mu.Unlock()
	c.spare = 0
	for _, id := range (keyCollectors{c}).filled() {
		for _, chunk := range (keyCollectors{c}).take(id) {
			for key := range slices.Chunk(chunk, s.format.width(id.length)) {
				s.record = binary.BigEndian.AppendUint32(s.record[:0], uint32(id.length))
				for _, word := range key {
					s.record = binary.BigEndian.AppendUint64(s.record, word)
				}
				if err := cmp.Or(s.records.Add(s.record), context.Cause(s.run.ctx)); err != nil {
					s.fail(err)
					return
				}
			}
		}
	}
}

// listRecords makes records of the keys too, and hands over all cycles in order.
func (s *keySorter) listRecords(ctx context.Context, visit cycles.Visitor) (failure error) {
	s.fail = func(err error) { failure = err }
	for _, c := range s.collectors {
		s.spill(c)
	}
	var block cycles.Block
	var key []uint64
	var cycle []uint32
	counter := s.run.meter.counter()
	return cmp.Or(failure, withoutEnough(s.records.Drain(func(record []byte) error {
		length := int(binary.BigEndian.Uint32(record))
		key, cycle = key[:0], slices.Grow(cycle[:0], length)[:length]
		for word := range slices.Chunk(record[4:], 8) {
			key = append(key, binary.BigEndian.Uint64(word))
		}
		s.format.unpack(cycle, key, 0)
		block.Set(cycle)
		counter.add(1)
		if !visit(&block) {
			return errEnough
		}
		return context.Cause(ctx)
	})))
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
	block := &cycles.Block{Length: length, Prefix: make([]uint32, shared)}
	prefixBits := uint(shared) * e.format.rankBits
	var previous []uint64
	for ; len(keys) > 0 && len(dst) < textChunkBytes; keys = keys[width:] {
		key := keys[:width]
		if alike := sharedBits(previous, key); alike < prefixBits || block.Len() == largestBlock {
			if block.Len() > 0 {
				dst = e.encode(dst, block)
			}
			e.format.unpack(block.Prefix, key, int(uint32(alike)/uint32(e.format.rankBits)))
			block.Next, block.Last = block.Next[:0], block.Last[:0]
		}
		block.Next = append(block.Next, e.format.vertexAt(key, shared))
		block.Last = append(block.Last, e.format.vertexAt(key, length-1))
		previous = key
		count++
	}
	return e.encode(dst, block), count
}
