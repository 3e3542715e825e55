package store

import (
	"slices"

	"github.com/cockroachdb/pebble/v2"
)

// pairTable is a table of pages of pairs, all of whose numbers are below a limit.
type pairTable struct {
	area  Area
	table table
	limit uint32
}

// page is a decoded page. It is known to cover the pairs from low to high; high is its key.
type page struct {
	bundles   []bundle
	low, high pair
	dirty     bool
}

func (p *page) covers(x pair) bool { return p != nil && p.low <= x && x <= p.high }

func (p *page) find(x pair) (int, bool) {
	low, high := 0, len(p.bundles)
	for low < high {
		if middle := (low + high) / 2; p.bundles[middle].pair < x {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low, low < len(p.bundles) && p.bundles[low].pair == x
}

// read sets p to the page in which a pair belongs.
func (t pairTable) read(it *pebble.Iterator, x pair, p *page) error {
	p.low, p.high = 1, 0
	err := scanFrom(it, t.area.key64(t.table, uint64(x)), func(key, value []byte) error {
		high, err := pageBound(key)
		if err != nil {
			return err
		}
		p.bundles, err = decodePage(p.bundles[:0], value, t.limit)
		if err != nil {
			return err
		}
		p.low, p.high = x, high
		if len(p.bundles) > 0 {
			p.low = min(x, p.bundles[0].pair)
		}
		return errStop
	})
	if err == nil && !p.covers(x) {
		return damaged("the last page of a table is missing")
	}
	return err
}

func newIterator(r pebble.Reader, prefix []byte) (*pebble.Iterator, error) {
	it, err := r.NewIter(&pebble.IterOptions{LowerBound: prefix, UpperBound: after(prefix)})
	return it, classify(err)
}

// pager finds the page in which a pair belongs. The page is valid until the next call.
type pager interface {
	page(x pair) (*page, error)
	close() error
}

// pairReader is the pager of a snapshot. It keeps the last page, which neighbors often share.
type pairReader struct {
	pairTable
	reader   pebble.Reader
	iterator *pebble.Iterator
	last     *page
}

func (r *pairReader) page(x pair) (_ *page, err error) {
	if r.last.covers(x) {
		return r.last, nil
	}
	if r.iterator == nil {
		r.iterator, err = newIterator(r.reader, r.area.key(r.table))
		if err != nil {
			return nil, err
		}
		r.last = &page{}
	}
	return r.last, r.read(r.iterator, x, r.last)
}

func (r *pairReader) close() error {
	it := r.iterator
	r.iterator, r.last = nil, nil
	if it == nil {
		return nil
	}
	return classify(it.Close())
}

// visitPairs hands over the bundles from first to last, a page's worth at a time, until visit
// returns false.
func visitPairs(pages pager, first, last pair, visit func([]bundle) bool) error {
	for {
		p, err := pages.page(first)
		if err != nil {
			return err
		}
		begin, _ := p.find(first)
		end, _ := p.find(last + 1)
		high := p.high
		if (begin < end && !visit(p.bundles[begin:end])) || high >= last {
			return nil
		}
		first = high + 1
	}
}

// row returns the first and the last pair of a vertex.
func row(v uint32) (first, last pair) { return makePair(v, 0), makePair(v+1, 0) - 1 }

// pairEditor is the pager of a transaction. It holds changed pages back until flush.
type pairEditor struct {
	pairTable
	batch *pebble.Batch
	pages []*page // in order
	buf   []byte
}

// mostPagesHeld bounds an editor's memory at some 30 MiB.
const mostPagesHeld = 4096

func (e *pairEditor) position(x pair) int {
	at, _ := slices.BinarySearchFunc(e.pages, x, func(p *page, x pair) int {
		if p.high < x {
			return -1
		}
		return 1
	})
	return at
}

func (e *pairEditor) page(x pair) (*page, error) {
	if len(e.pages) >= mostPagesHeld {
		if err := e.flush(); err != nil {
			return nil, err
		}
	}
	at := e.position(x)
	if at < len(e.pages) && e.pages[at].covers(x) {
		return e.pages[at], nil
	}
	it, err := newIterator(e.batch, e.area.key(e.table))
	if err != nil {
		return nil, err
	}
	p := &page{}
	err = e.read(it, x, p)
	if err == nil { // the page covers all that lies above the one before
		p.low = 0
		if it.Prev() {
			p.low, err = pageBound(it.Key())
			p.low++
		}
	}
	if err := firstError(err, classify(it.Close())); err != nil {
		return nil, err
	}
	e.pages = slices.Insert(e.pages, at, p)
	return p, nil
}

func (e *pairEditor) close() error { return nil }

// add changes the count of a pair, and returns the new count.
func (e *pairEditor) add(x pair, by int64) (count int64, err error) {
	p, err := e.page(x)
	if err != nil {
		return 0, err
	}
	at, found := p.find(x)
	if !found {
		p.bundles = slices.Insert(p.bundles, at, bundle{pair: x})
	}
	p.bundles[at].count += by
	count, p.dirty = p.bundles[at].count, true
	if count < 0 {
		return 0, damaged("a table lacks a pair that another has")
	}
	if count == 0 {
		p.bundles = slices.Delete(p.bundles, at, at+1)
	}
	if len(p.bundles) < 2*pairsPerPage {
		return count, nil
	}
	// Both halves are written now, so that a seek in the batch finds the right one.
	lower := &page{bundles: slices.Clone(p.bundles[:pairsPerPage]), low: p.low, high: p.bundles[pairsPerPage-1].pair}
	p.bundles, p.low = slices.Delete(p.bundles, 0, pairsPerPage), lower.high+1
	e.pages = slices.Insert(e.pages, e.position(lower.high), lower)
	return count, firstError(e.write(lower), e.write(p))
}

func (e *pairEditor) write(p *page) error {
	key := e.area.key64(e.table, uint64(p.high))
	p.dirty = false
	if len(p.bundles) == 0 && p.high != lastPage {
		return e.batch.Delete(key, nil)
	}
	e.buf = encodePage(e.buf[:0], p.bundles)
	return e.batch.Set(key, e.buf, nil)
}

// flush writes the changed pages to the batch and forgets all.
func (e *pairEditor) flush() (err error) {
	for _, p := range e.pages {
		if p.dirty {
			err = firstError(err, e.write(p))
		}
	}
	e.pages = nil
	return err
}
