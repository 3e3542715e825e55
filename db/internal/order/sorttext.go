package order

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/naming"
	"github.com/lcdb-go/lcdb/db/internal/rings"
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

// KeySorter holds the cycles of a run whose order is [plan.ByKeys], as keys while there is room and then as records.
type KeySorter struct {
	run  *engine.Run
	room atomic.Int64
	fail func(error)

	mu         sync.Mutex // guards the rest during the search
	format     *keyFormat
	collectors keyCollectors
	records    *spill.Records
	record     []byte
}

// NewEncoder makes the encoder for one goroutine's cycles, which are to be written by a naming.
type NewEncoder func(*naming.Naming) kernel.Encoder[byte]

// NewKeySorter returns one that must be closed.
func NewKeySorter(ctx context.Context, r *engine.Run) *KeySorter {
	half := r.MemoryOfSorting() / 2
	s := &KeySorter{run: r, records: spill.NewRecords(spill.Space{Memory: half, Context: ctx}, true)}
	s.room.Store(half)
	return s
}

// Close frees its scratch files.
func (s *KeySorter) Close() { s.records.Close() }

// Collect takes the cycles that an unsorted listing gives to its encoders.
func (s *KeySorter) Collect(ctx context.Context, list func(context.Context, NewEncoder) error) error {
	collecting, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	s.fail = cancel
	err := list(collecting, s.newEncoder)
	s.run.Report.Note("sort by length and names")
	return s.run.Outcome(cmp.Or(context.Cause(collecting), err))
}

// HasSpilled reports whether the cycles must be taken by List, and not by Encode.
func (s *KeySorter) HasSpilled() bool { return s.room.Load() < 0 }

// newEncoder returns one that writes nothing, and keeps the cycles.
func (s *KeySorter) newEncoder(names *naming.Naming) kernel.Encoder[byte] {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.format == nil {
		ranks, err := names.Names.Ranks()
		if err != nil {
			s.fail(err)
			return func(dst []byte, _ *cycles.Block) []byte { return dst }
		}
		s.format = newKeyFormat(ranks)
	}
	c := &keyCollector{format: s.format, naming: names, room: &s.room}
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
func (s *KeySorter) spill(c *keyCollector) {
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
				if err := cmp.Or(s.records.Add(s.record), context.Cause(s.run.Context())); err != nil {
					s.fail(err)
					return
				}
			}
		}
	}
}

// List makes records of the keys too, and hands over all cycles in order, each as it is written.
func (s *KeySorter) List(ctx context.Context, visit cycles.Visitor) (failure error) {
	s.fail = func(err error) { failure = err }
	for _, c := range s.collectors {
		s.spill(c)
	}
	var block cycles.Block
	var key []uint64
	var cycle []uint32
	counter := s.run.Report.Recount()
	return cmp.Or(failure, rings.WithoutEnough(s.records.Drain(func(record []byte) error {
		length := int(binary.BigEndian.Uint32(record))
		key, cycle = key[:0], slices.Grow(cycle[:0], length)[:length]
		for word := range slices.Chunk(record[4:], 8) {
			key = append(key, binary.BigEndian.Uint64(word))
		}
		s.format.unpack(cycle, key, 0)
		block.Set(cycle)
		counter.Add(1)
		if !visit(&block) {
			return rings.ErrEnough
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
func (s *KeySorter) sortBuckets(ctx context.Context) (ranges []keyRange) {
	ids := s.collectors.filled()
	sorted := make([][]uint64, len(ids))
	threads := keysort.NewSorter(ctx, s.run.Search.Threads)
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

// Encode delivers the text of the keys. Of n threads, thread i takes every nth range from the
// ith on, so reading their channels in turn gives the ranges in order.
func (s *KeySorter) Encode(ctx context.Context, newEncoder NewEncoder, deliver func([]byte) bool) error {
	ranges := s.sortBuckets(ctx)
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	encoders := make([]*rangeEncoder, min(s.run.Search.Threads, len(ranges)))
	for i := range encoders {
		e := &rangeEncoder{format: s.format, encode: newEncoder(s.run.Naming.AsGiven()), out: make(chan textChunk, textChunksAhead)}
		encoders[i] = e
		running.Go(func() {
			defer close(e.out)
			for turn := i; turn < len(ranges) && ctx.Err() == nil; turn += len(encoders) {
				e.send(ctx, ranges[turn])
			}
		})
	}

	counter := s.run.Report.Recount()
	for turn := 0; turn < len(ranges); {
		chunk := <-encoders[turn%len(encoders)].out
		if ctx.Err() != nil { // the chunk may be missing, or unsorted
			return context.Cause(ctx)
		}
		counter.Add(uint64(chunk.cycles))
		if s.run.View.Err() != nil || !deliver(chunk.text) {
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
	encode kernel.Encoder[byte]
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
