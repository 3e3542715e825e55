package table

import (
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

// learntState is all that earlier rows have taught a settled table. The same text read with the same
// knowledge gives the same edges.
type learntState struct {
	times                    timetext.Column
	amounts                  amounttext.Parser
	currencies               currencyWatch
	ragged, oddComment       bool
	minusIsName, holdsMarker bool
	directedIn, undirectedIn string
}

// settled reports whether the table is past the rows that decide what the file is: its header,
// a line that may give its size or mark its end, and its first time.
func (t *Table) settled() bool {
	return t.file.Side == nil && t.started && t.size == nil && t.marker == nil && (t.timed || t.At[TimeRole] < 0)
}

func (t *Table) learntState() learntState {
	r := t.file.Graph
	return learntState{t.Times, t.amounts, t.Currencies, t.ragged, t.oddComment, t.minusIsName, t.marker != nil, r.directedIn, r.UndirectedIn}
}

// run is consecutive rows that gave no error and no notice, and declared nothing about the graph.
type run struct {
	// start and end are places in the block, given as the number of bytes that are left of it.
	start, end         int
	firstEdge, endEdge int // in the chunk's edges
	lines              int64
	blank              [roles]int64 // as in a table
	firstVertex        int64        // likewise, but counted from the run's start

	before learntState
	// These are all of the knowledge that a run can change, as it left them.
	times      timetext.Column
	amounts    amounttext.Parser
	currencies currencyWatch
}

// chunk is a block that is parsed ahead of its turn, by a copy of the table.
type chunk struct {
	number  int           // of the block, from 1
	parsed  chan struct{} // closed when the rest may be used
	edges   []db.Edge     // one without a target or a key stands for a vertex
	lines   []int32       // of each edge, counted from the start of its run
	digests []uint64      // of each edge, if the table has ids
	runs    []run
}

// chunkParser reads one block into a chunk. It shares nothing that changes with the file's own table.
type chunkParser struct {
	chunk    *chunk
	table    Table
	splitter scan.Splitter
	noticed  bool
}

func newChunkParser(c *chunk, b scan.Block, t *Table, delimiter byte) *chunkParser {
	p := &chunkParser{chunk: c, table: *t}
	columns, f := *t.Columns, *t.file
	f.Graph = &Gathering{
		rates: f.Graph.rates, names: f.Graph.names, digestZeros: f.Graph.digestZeros,
		directedIn: f.Graph.directedIn, UndirectedIn: f.Graph.UndirectedIn,
	}
	f.Notice = func(error) { p.noticed = true }
	f.Yield = func(e db.Edge, _ error) bool {
		c.edges, c.lines = append(c.edges, e), append(c.lines, int32(f.Line))
		if columns.id >= 0 {
			c.digests, f.digest = append(c.digests, f.digest), 0
		}
		return true
	}
	p.table.Columns, p.table.file = &columns, &f
	p.table.workspace, p.table.inChunk = workspace{}, true
	p.splitter = scan.Splitter{Input: &f.Input, Lines: &scan.LineReader{Block: b.Text}, Delimiter: delimiter}
	return p
}

func (p *chunkParser) parse() {
	const mostRuns = 256 // with more rows than this to be read twice, parsing ahead does not pay
	defer close(p.chunk.parsed)
	lines := p.splitter.Lines
	lines.HasCR = strings.IndexByte(lines.Block, '\r') >= 0
	for tries := 0; tries < mostRuns && lines.Block != ""; tries++ {
		if r := p.parseRun(); r.lines > 0 {
			p.chunk.runs = append(p.chunk.runs, r)
		}
	}
}

// parseRun reads to the end of the block, or through the first row that cannot be part of a run.
func (p *chunkParser) parseRun() run {
	t, lines, reader := &p.table, p.splitter.Lines, p.table.file.Graph
	p.noticed, t.Blank, lines.Number, reader.Declared = false, [roles]int64{}, 0, nil
	t.marker, t.FirstVertex = nil, 0
	r := run{start: len(lines.Block), firstEdge: len(p.chunk.edges), before: t.learntState()}
	for lines.Block != "" {
		line, _ := p.splitter.NextLine() // there is one
		err := t.addLine(&p.splitter, line)
		declared := t.kind >= 0 &&
			(reader.Declared != nil || reader.directedIn != r.before.directedIn || reader.UndirectedIn != r.before.undirectedIn)
		if err != nil || p.noticed || declared || t.marker != nil {
			break
		}
		r.end, r.lines, r.endEdge = len(lines.Block), lines.Number, len(p.chunk.edges)
		r.blank, r.times, r.amounts, r.currencies = t.Blank, t.Times, t.amounts, t.Currencies
		r.firstVertex = t.FirstVertex
	}
	return r
}

// addLine hands on the edge in the row that starts with line, if there is one.
func (t *Table) addLine(s *scan.Splitter, line string) error {
	if !t.file.NoComments && scan.IsComment(line) {
		if skip, err := t.skipComment(s, line); skip {
			return err
		}
	}
	r, err := s.Split(line)
	if err != nil || len(r.Cells) == 0 {
		return err
	}
	return t.Add(r)
}

// skipComment reports whether a line that starts with a comment's mark is one. A name may start
// with such a mark too. Under a header, the number of cells tells.
func (t *Table) skipComment(s *scan.Splitter, line string) (bool, error) {
	r := s.Alone(line)
	rowLike := len(r.Cells) == t.Width && len(r.Cells[0]) > 1 && !scan.IsBlank(r.Cells[0][1])
	headed := t.header != nil && s.Delimiter != scan.Blanks
	if rowLike && headed {
		return false, nil
	}
	if rowLike && strings.Contains(t.targetMarks, r.Cells[0][:1]) {
		return true, t.file.Fault(scan.ErrAmbiguous, s.Lines.Number, "this may be a comment or an edge, since targets start with %q too; "+
			"%v, or put a space after the mark of a comment", r.Cells[0][:1], message.Option("NoComments").Set("true"))
	}
	if !t.oddComment && (rowLike || (headed && len(r.Cells) == t.Width)) {
		t.oddComment = true
		t.file.Notify(s.Lines.Number, "taken for a comment; %v if names start with %q", message.Option("NoComments").Set("true"), r.Cells[0][:1])
	}
	return true, nil
}
