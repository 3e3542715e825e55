package pairs

// Setter stores a copy of a key and its value.
type Setter = interface {
	Set(key, value []byte) error
}

// Writer writes a new table, in the order of its keys.
type Writer struct {
	// Distinct is the number of different pairs, once the writer is closed.
	Distinct int64

	table Table
	out   Setter
	page  []Entry
	buf   []byte
}

// NewWriter returns a writer, which must be closed.
func NewWriter(table Table, out Setter) *Writer { return &Writer{table: table, out: out} }

// Add takes the next pairs, which must not fall.
func (w *Writer) Add(pairs []uint64) error {
	for _, p := range pairs {
		n := len(w.page)
		if n > 0 && w.page[n-1].Pair == Pair(p) {
			w.page[n-1].Count++
			continue
		}
		if n == perPage {
			if err := w.flush(w.page[n-1].Pair); err != nil {
				return err
			}
		}
		w.page = append(w.page, Entry{Pair(p), 1})
	}
	return nil
}

// Close writes the last page, which every table has.
func (w *Writer) Close() error { return w.flush(Last) }

// ClosePart takes the place of Close if another writer goes on with higher pairs.
func (w *Writer) ClosePart() error {
	if len(w.page) == 0 {
		return nil
	}
	return w.flush(w.page[len(w.page)-1].Pair)
}

func (w *Writer) flush(bound Pair) error {
	w.Distinct += int64(len(w.page))
	w.buf = encode(w.buf[:0], w.page)
	w.page = w.page[:0]
	return w.out.Set(w.table.key(bound), w.buf)
}
