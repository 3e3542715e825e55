package layers

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// Filters keeps the pages of filters that have been read, as far as they fit its room. Runs never change, so it may
// pass from one reader to the next.
type Filters struct {
	Room int64 // in bytes
	runs []*runFilter
}

type runFilter struct {
	area  uint32
	pages [][]byte
	size  int64
}

// of returns what is known of a run's filter. With a new run, it forgets those that the stack no longer has.
func (f *Filters) of(s *Stack, run *Run) *runFilter {
	for _, known := range f.runs {
		if known.area == run.Area {
			return known
		}
	}
	f.runs = slices.DeleteFunc(f.runs, func(known *runFilter) bool {
		return !slices.ContainsFunc(s.Layers, func(l Layer) bool { return l[Added].Area == known.area })
	})
	pages, _ := filterShape(run.Keys)
	f.runs = append(f.runs, &runFilter{area: run.Area, pages: make([][]byte, pages)})
	return f.runs[len(f.runs)-1]
}

func (f *Filters) isFull() bool {
	var size int64
	for _, known := range f.runs {
		size += known.size
	}
	return size >= f.Room
}

// passes reports whether a run may have a key of some hash.
func (f *Filters) passes(s *Stack, run *Run, in pairs.Seeker, hash uint64) (bool, error) {
	pages, wordsEach := filterShape(run.Keys)
	number, word, mask := filterPlace(hash, pages, wordsEach)
	known := f.of(s, run)
	words := known.pages[number]
	if words == nil {
		key := numberedKey(filterTable, number)
		found, data, err := in.Seek(key)
		if err == nil && (!bytes.Equal(found, key) || uint64(len(data)) != 8*wordsEach) {
			err = codec.Damaged("a page of the filter of the edges' keys is missing or has the wrong length")
		}
		if err != nil {
			return false, err
		}
		if words = data; !f.isFull() {
			known.pages[number], known.size = bytes.Clone(data), known.size+int64(len(data))
		}
	}
	return binary.LittleEndian.Uint64(words[8*word:])&mask == mask, nil
}

// FindKey returns the edge of the graph that has a key.
func (r *Reader) FindKey(key string, filters *Filters) (row columns.Row, found bool, err error) {
	hash := xxhash.Sum64String(key)
	// A key that is replaced again and again has a long chain, of which only the latest can be in the graph.
	latest, logged := r.stack.Log.latest(byKey, columns.ID{Pair: pairs.Pair(hash)}, func(c *Change) bool { return string(columns.KeyOf(c.Properties)) == key })
	if logged {
		if _, gone, err := r.find(Removed, latest.ID); !gone || err != nil {
			return latest.Row, err == nil, err
		}
	}
	for run := range r.stack.runs(Added) {
		if run.Keys == 0 {
			continue
		}
		if row, found, err = r.findKeyIn(run, key, hash, filters); found || err != nil {
			return row, found, err
		}
	}
	return columns.Row{}, false, nil
}

// findKeyIn looks in one run. That may have the key several times, if other layers hold the removals between.
func (r *Reader) findKeyIn(run *Run, key string, hash uint64, filters *Filters) (row columns.Row, found bool, err error) {
	reader := r.readerOf(run)
	if passes, err := filters.passes(r.stack, run, reader.storage, hash); !passes {
		return row, false, err
	}
	page, data, err := reader.storage.Seek(numberedKey(keyTable, hash>>32))
	if page == nil || err != nil {
		return row, false, err
	}
	var ids []columns.ID
	err = columns.VisitKeyPage(data, key, func(_ []byte, id columns.ID) { ids = append(ids, id) })
	for i := 0; i < len(ids) && err == nil; i++ {
		var gone bool
		if _, gone, err = r.find(Removed, ids[i]); gone || err != nil {
			continue
		}
		if row, found, err = reader.rows.Find(ids[i]); !found && err == nil {
			err = codec.Damaged("the key %.40q belongs to an edge that does not exist", key)
		}
		return row, err == nil, err
	}
	return row, false, err
}

// keyEntry is what a run holds twice of each key: in its sheets, and in its key table.
type keyEntry struct {
	key string
	id  columns.ID
}

// checkKeys compares a run's key table and its filter with its sheets.
func (s *scan) checkKeys(ctx context.Context, run *Run) error {
	var want, got codec.Digest
	var count int64
	sheets := columns.NewSheetReader(s.open(run), []string{columns.KeyProperty})
	err := s.rows(run).drain(ctx, func(rows []columns.Row) error {
		for i := range rows {
			var key [1]string
			if _, err := sheets.Values(rows[i].ID, key[:]); err != nil {
				return err
			}
			codec.Include(&want, keyEntry{key[0], rows[i].ID})
			count++
		}
		return nil
	})
	if err == nil {
		got, err = s.digestKeyTable(ctx, run)
	}
	if err == nil && (got != want || count != run.Keys) {
		return codec.Damaged("the table of the edges' keys and their properties disagree")
	}
	return err
}

// digestKeyTable also makes sure that a look-up would find each key.
func (s *scan) digestKeyTable(ctx context.Context, run *Run) (digest codec.Digest, err error) {
	table, filter := s.open(run), s.open(run)
	filters := &Filters{Room: 16 << 20}
	for from := uint64(0); from < 1<<32 && err == nil; {
		bound, data, failure := table.Seek(numberedKey(keyTable, from))
		if bound == nil || failure != nil {
			return digest, failure
		}
		if len(bound) != len(numberedKey(keyTable, 0)) {
			return digest, errKeyOutOfPlace()
		}
		last := uint64(binary.BigEndian.Uint32(bound[1:]))
		failure = columns.VisitKeyPage(data, "", func(key []byte, id columns.ID) {
			codec.Include(&digest, keyEntry{string(key), id})
			hash, passes := xxhash.Sum64(key), false
			if err == nil {
				passes, err = filters.passes(s.Stack, run, filter, hash)
			}
			if err == nil && (!passes || hash>>32 < from || hash>>32 > last) {
				err = errKeyOutOfPlace()
			}
		})
		from, err = last+1, cmp.Or(failure, err, context.Cause(ctx))
	}
	return digest, err
}

func errKeyOutOfPlace() error {
	return codec.Damaged("an edge's key is not where a look-up would find it")
}
