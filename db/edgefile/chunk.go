package edgefile

import (
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

// knowledge is all that earlier rows have taught a settled table. The same text read with the same
// knowledge gives the same edges.
type knowledge struct {
	times                    timetext.Column
	amounts                  amountParser
	currencies               currencyWatch
	ragged, oddComment       bool
	minusIsName, holdsMarker bool
	directedIn, undirectedIn string
}

// settled reports whether the table is past the rows that decide what the file is: its header,
// a line that may give its size or mark its end, and its first time.
func (t *table) settled() bool {
	return t.file.side == nil && t.started && t.size == nil && t.marker == nil && (t.timed || t.at[timeRole] < 0)
}

func (t *table) knowledge() knowledge {
	r := t.file.reader
	return knowledge{t.times, t.amounts, t.currencies, t.ragged, t.oddComment, t.minusIsName, t.marker != nil, r.directedIn, r.undirectedIn}
}

// run is consecutive rows that gave no error and no notice, and declared nothing about the graph.
type run struct {
	// start and end are places in the block, given as the number of bytes that are left of it.
	start, end         int
	firstEdge, endEdge int // in the chunk's edges
	lines              int64
	blank              [roles]int64 // as in a table
	firstVertex        int64        // likewise, but counted from the run's start

	before knowledge
	// These are all of the knowledge that a run can change, as it left them.
	times      timetext.Column
	amounts    amountParser
	currencies currencyWatch
}

// chunk is a block that is parsed ahead of its turn, by a copy of the table.
type chunk struct {
	number int           // of the block, from 1
	parsed chan struct{} // closed when the rest may be used
	edges  []db.Edge     // one without a target stands for a vertex
	runs   []run
}

// chunkParser reads one block into a chunk. It shares nothing that changes with the file's own table.
type chunkParser struct {
	chunk    *chunk
	table    table
	splitter splitter
	noticed  bool
}

func newChunkParser(c *chunk, b block, t *table, delimiter byte) *chunkParser {
	p := &chunkParser{chunk: c, table: *t}
	columns, f := *t.columns, *t.file
	f.reader = &gathering{rates: f.reader.rates, directedIn: f.reader.directedIn, undirectedIn: f.reader.undirectedIn}
	f.Notice = func(string) { p.noticed = true }
	f.yield = func(e db.Edge, _ error) bool {
		c.edges = append(c.edges, e)
		return true
	}
	p.table.columns, p.table.file = &columns, &f
	p.table.workspace, p.table.inChunk = workspace{}, true
	p.splitter = splitter{file: &f.source, lines: &lineReader{block: b.text, invalidUTF8: b.invalidUTF8}, delimiter: delimiter}
	return p
}

func (p *chunkParser) parse() {
	const mostRuns = 256 // with more rows than this to be read twice, parsing ahead does not pay
	defer close(p.chunk.parsed)
	lines := p.splitter.lines
	lines.hasCR = strings.IndexByte(lines.block, '\r') >= 0
	for tries := 0; tries < mostRuns && lines.block != ""; tries++ {
		if r := p.parseRun(); r.lines > 0 {
			p.chunk.runs = append(p.chunk.runs, r)
		}
	}
}

// parseRun reads to the end of the block, or through the first row that cannot be part of a run.
func (p *chunkParser) parseRun() run {
	t, lines, reader := &p.table, p.splitter.lines, p.table.file.reader
	p.noticed, t.blank, lines.number, reader.vertices = false, [roles]int64{}, 0, nil
	t.marker, t.firstVertex = nil, 0
	r := run{start: len(lines.block), firstEdge: len(p.chunk.edges), before: t.knowledge()}
	for lines.block != "" {
		line, _ := p.splitter.nextLine() // there is one
		err := t.addLine(&p.splitter, line)
		declared := t.kind >= 0 &&
			(reader.vertices != nil || reader.directedIn != r.before.directedIn || reader.undirectedIn != r.before.undirectedIn)
		if err != nil || p.noticed || declared || t.marker != nil {
			break
		}
		r.end, r.lines, r.endEdge = len(lines.block), lines.number, len(p.chunk.edges)
		r.blank, r.times, r.amounts, r.currencies = t.blank, t.times, t.amounts, t.currencies
		r.firstVertex = t.firstVertex
	}
	return r
}

// addLine hands on the edge in the row that starts with line, if there is one.
func (t *table) addLine(s *splitter, line string) error {
	if !t.file.NoComments && isComment(line) && t.skipComment(s, line) {
		return nil
	}
	r, err := s.split(line)
	if err != nil || len(r.cells) == 0 {
		return err
	}
	return t.add(r)
}

// skipComment reports whether a line that starts with a comment's mark is one. A name may start
// with such a mark too. Under a header, the number of cells tells.
func (t *table) skipComment(s *splitter, line string) bool {
	r := s.alone(line)
	rowLike := len(r.cells) == t.width && len(r.cells[0]) > 1 && !isBlank(r.cells[0][1])
	headed := t.header != nil && s.delimiter != blanks
	if rowLike && headed {
		return false
	}
	if !t.oddComment && (rowLike || (headed && len(r.cells) == t.width)) {
		t.oddComment = true
		t.file.notice(s.lines.number, "taken for a comment; set Options.NoComments to true if names start with %q", r.cells[0][:1])
	}
	return true
}
