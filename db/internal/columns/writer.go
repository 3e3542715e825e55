package columns

import "github.com/lcdb-go/lcdb/internal/base/pairs"

// Writer writes the chunks of a new graph. It must be told of every pair of the out-lists, in order,
// by Add or by Pass.
type Writer struct {
	out     pairs.Setter
	encoder encoder
	rows    []Row
	passed  pairs.Pair // the first pair without rows since the last row, or zero
	gapped  bool       // such a pair lies between two of the rows
}

// NewWriter returns a writer, which must be closed.
func NewWriter(out pairs.Setter) *Writer { return &Writer{out: out, rows: make([]Row, 0, perChunk)} }

// Pass takes a pair that has bare edges. It may come before or after the pair's rows.
func (w *Writer) Pass(p pairs.Pair) {
	if n := len(w.rows); n > 0 && w.passed == 0 && p > w.rows[n-1].Pair {
		w.passed = p
	}
}

// Add copies the next row.
func (w *Writer) Add(r *Row) error {
	if len(w.rows) == perChunk {
		if err := w.flush(w.rows[perChunk-1].ID); err != nil {
			return err
		}
	}
	if w.passed != 0 && w.passed != r.Pair {
		w.gapped = true
	}
	w.passed = 0
	// A copy of the whole row would wait for the caller's writes to its fields.
	w.rows = w.rows[:len(w.rows)+1]
	last := &w.rows[len(w.rows)-1]
	last.Pair, last.Time, last.Serial = r.Pair, r.Time, r.Serial
	last.Amount, last.Extra = r.Amount, r.Extra
	return nil
}

// Close writes the last chunk.
func (w *Writer) Close() error {
	if len(w.rows) == 0 {
		return nil
	}
	return w.flush(lastID)
}

// ClosePart ends the rows early, where another writer goes on with higher pairs. Close then does nothing.
func (w *Writer) ClosePart() error {
	if len(w.rows) == 0 {
		return nil
	}
	return w.flush(w.rows[len(w.rows)-1].ID)
}

func (w *Writer) flush(bound ID) error {
	data := w.encoder.encode(w.rows, !w.gapped)
	w.rows, w.passed, w.gapped = w.rows[:0], 0, false
	return w.out.Set(key(bound), data)
}
