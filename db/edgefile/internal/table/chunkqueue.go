package table

import (
	"errors"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

// Delimited text is parsed on all cores by guessing, and checking the guess afterwards.
//
// Each block ahead of the reader goes to a goroutine, which guesses that the block starts with a row
// and that the table will know then what it knows now. It parses the block into runs of uneventful
// rows. The reader, between two rows, takes a run whole if it stands at the run's start and has the
// knowledge that the run began with. Anything else it reads itself, row by row:
//
//	end of a cell",7   the reader gets here within a quoted cell from the block before
//	a,b,"x",8          a run
//	b,c,"y",9
//	,d,"z",10          a bad row, which the reader reports with its line
//	c,d,"z",11         another run
//
// So a wrong guess costs only time, and errors and notices come from the reader alone.

// maxChunksAhead bounds the memory of the chunks. One goroutine could not take in the edges of more.
const maxChunksAhead = 32

// chunkQueue has the blocks ahead of a splitter parsed, and hands on their edges in turn.
type chunkQueue struct {
	table    *Table
	splitter *scan.Splitter
	workers  sync.WaitGroup // they wait for nothing, so they end by themselves

	chunks []*chunk // of the block being read, if it has one, and those ahead
	ended  bool     // there are no more blocks to read ahead
	spare  []*chunk // that are done with
}

// deliver hands on the runs that follow on from the last row read. It must be called between rows.
func (q *chunkQueue) deliver() error {
	lines := q.splitter.Lines
	for {
		if lines.Block == "" && q.table.settled() {
			q.parseAhead()
			if !q.hasChunkAhead() {
				return nil
			}
			if err := lines.Fill(); err != nil {
				return err
			}
		}
		c := q.current()
		if c == nil {
			return nil
		}
		r := c.takeRun(len(lines.Block))
		if r == nil || r.before != q.table.learntState() {
			return nil
		}
		if err := q.deliverRun(r, c); err != nil {
			return err
		}
	}
}

// parseAhead reads blocks until enough are ahead, and starts a goroutine on each.
func (q *chunkQueue) parseAhead() {
	lines := q.splitter.Lines
	for !q.ended && len(lines.Ahead) < q.table.file.Graph.ChunksAhead {
		b := lines.ReadAhead()
		if b.Err != nil {
			q.ended = true
			return
		}
		c := &chunk{number: lines.Reached + len(lines.Ahead), parsed: make(chan struct{})}
		if last := len(q.spare) - 1; last >= 0 {
			spare := q.spare[last]
			c.edges, c.lines, c.digests, q.spare = spare.edges[:0], spare.lines[:0], spare.digests[:0], q.spare[:last]
		}
		q.chunks = append(q.chunks, c)
		q.workers.Go(newChunkParser(c, b, q.table, q.splitter.Delimiter).parse)
	}
}

func (q *chunkQueue) hasChunkAhead() bool {
	return len(q.chunks) > 0 && q.chunks[len(q.chunks)-1].number > q.splitter.Lines.Reached
}

// current returns the chunk of the block being read, once it is parsed, or nil if there is none.
func (q *chunkQueue) current() *chunk {
	reached := q.splitter.Lines.Reached
	for len(q.chunks) > 0 && q.chunks[0].number <= reached {
		c := q.chunks[0]
		<-c.parsed
		if c.number == reached {
			return c
		}
		q.spare = append(q.spare, c)
		q.chunks = slices.Delete(q.chunks, 0, 1)
	}
	return nil
}

// takeRun returns the run that starts where so many bytes are left, or nil. It drops earlier runs.
func (c *chunk) takeRun(left int) *run {
	for len(c.runs) > 0 && c.runs[0].start >= left {
		r := &c.runs[0]
		c.runs = c.runs[1:]
		if r.start == left {
			return r
		}
	}
	return nil
}

// deliverRun leaves everything as if the run's rows had been read one by one.
func (q *chunkQueue) deliverRun(r *run, c *chunk) error {
	edges, edgeLines := c.edges[r.firstEdge:r.endEdge], c.lines[r.firstEdge:r.endEdge]
	t, f, lines := q.table, q.table.file, q.splitter.Lines
	for i := range edges {
		if i > 0 && edgeLines[i] == edgeLines[i-1] {
			f.surplus--
		}
		if edges[i].To == "" && edges[i].Key == "" {
			f.surplus++
			f.Graph.Declared = append(f.Graph.Declared, strings.Clone(edges[i].From))
			continue
		}
		f.Line = lines.Number + int64(edgeLines[i])
		if c.digests != nil && c.digests[r.firstEdge+i] != 0 {
			if err := f.checkRepeat(c.digests[r.firstEdge+i]); err != nil {
				return err
			}
		}
		f.Summary.Edges++
		if !f.Yield(edges[i], nil) {
			return scan.ErrStopped
		}
	}
	lines.Block = lines.Block[r.start-r.end:]
	if t.FirstVertex == 0 && r.firstVertex > 0 {
		t.FirstVertex = lines.Number + r.firstVertex
	}
	lines.Number += r.lines
	t.Times, t.amounts, t.Currencies = r.times, r.amounts, r.currencies
	for role, n := range r.blank {
		t.Blank[role] += n
	}
	return nil
}

// ReadRows hands on the edges of delimited text.
func (f *File) ReadRows(s *scan.Splitter, t *Table) error {
	chunks := &chunkQueue{table: t, splitter: s}
	defer chunks.workers.Wait()
	for {
		if err := chunks.deliver(); err != nil {
			return err
		}
		line, err := s.NextLine()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if s.Lines.Number < t.FirstLine {
			continue
		}
		if err := f.Tolerate(t.addLine(s, line)); err != nil {
			return err
		}
	}
}
