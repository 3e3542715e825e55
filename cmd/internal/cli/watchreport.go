package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"

	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/base/spill"
	"github.com/lcdb-go/lcdb/query"
)

// printer takes whole lines, and passes them on in large pieces.
type printer struct {
	out  io.Writer
	text []byte
	// held, if set, keeps them until the flush, so that a slow reader uses up none of an edge's --timeout.
	held *spill.Records
}

const printedAtOnce = 64 << 10

// Write takes some lines.
func (p *printer) Write(lines []byte) (int, error) {
	if len(lines) < printedAtOnce {
		return len(lines), p.take(append(p.text, lines...))
	}
	return len(lines), cmp.Or(p.passText(), p.pass(lines))
}

// take is given the text with more lines appended.
func (p *printer) take(text []byte) error {
	if p.text = text; len(text) < printedAtOnce {
		return nil
	}
	return p.passText()
}

func (p *printer) passText() error {
	text := p.text
	if p.text = text[:0]; len(text) == 0 {
		return nil
	}
	return p.pass(text)
}

func (p *printer) pass(lines []byte) error {
	if p.held != nil {
		return p.held.Add(lines)
	}
	return p.print(lines)
}

// print writes in pieces, since with --timeout each write may block for that long.
func (p *printer) print(lines []byte) (err error) {
	for piece := len(lines); len(lines) > 0 && err == nil; lines = lines[piece:] {
		if p.held != nil {
			piece = min(len(lines), printedAtOnce)
		}
		_, err = p.out.Write(lines[:piece])
	}
	if console.IsClosedPipe(err) { // which for a query would be no failure
		return errors.New("the output was closed, so the watch has stopped before the end of its input")
	}
	return err
}

// flush writes out all that the printer has taken.
func (p *printer) flush() error {
	if p.held != nil {
		if err := p.held.Drain(p.print); err != nil {
			return err
		}
	}
	text := p.text
	p.text = text[:0]
	return p.print(text)
}

// feedFor returns the group's feed for a query, or nil if the output needs more of a cycle than its names.
func (w *watcher) feedFor(g *group, q *query.Query) (*db.Feed, error) {
	if g.feed != nil && g.fed == q {
		return g.feed, nil
	}
	if err := w.endFeed(g); err != nil {
		return nil, err
	}
	if g.fed = q; w.counts {
		g.feed = w.delivery.CountClosed(g.tx, *q, func(f *db.Feature) error { return w.printFeature(g, f) })
	} else if layout, suffices := w.style.Lines(*q); suffices {
		g.feed = w.delivery.WriteClosed(g.tx, &w.printer, *q, layout)
	}
	return g.feed, nil
}

// endFeed prints what the group's feed has left, and takes its totals.
func (w *watcher) endFeed(g *group) error {
	feed := g.feed
	if g.feed = nil; feed == nil {
		return nil
	}
	err := feed.Flush(g.tx.Context())
	g.closed = addUpToMost(g.closed, feed.Totals().Cycles)
	w.cutShort += feed.Totals().CutShort
	return err
}

func addUpToMost(sum int64, n uint64) int64 { return sum + int64(min(n, uint64(math.MaxInt64-sum))) }

// search adds an edge, and has its cycles printed as far as --limit and --timeout allow.
func (w *watcher) search(ctx context.Context, g *group, e db.Edge, q *query.Query) error {
	feed, err := w.feedFor(g, q)
	if err != nil {
		return err
	}
	searching := g.tx.Context()
	if w.timeout != 0 {
		limited, cancel := console.WithTimeout(ctx, w.timeout)
		defer cancel()
		searching = limited
	}
	if feed == nil {
		return w.printEach(searching, g, e, *q)
	}
	before := feed.Totals().Cycles
	if err := cmp.Or(feed.Add(e), w.introduceGraph(g)); err != nil || w.timeout == 0 {
		return err
	}
	if err := feed.Flush(searching); !errors.Is(err, console.ErrTimeout) {
		return err
	}
	w.noteTimeout(e, addUpToMost(0, feed.Totals().Cycles-before))
	return nil
}

// skip gives a row that is not searched for its line of --count.
func (w *watcher) skip(g *group, e db.Edge) error {
	if !w.counts {
		return nil
	}
	feed, err := w.feedFor(g, &w.query)
	if err != nil {
		return err
	}
	return feed.Skip(e)
}

func (w *watcher) noteTimeout(e db.Edge, closed int64) {
	w.timedOut++
	w.Say("note: --timeout cut short the search for %s after %s; it may close more", w.name(e), render.Plural(closed, "cycle"))
}

// introduceGraph tells Python of the graph, once that has an edge and before anything is printed.
func (w *watcher) introduceGraph(g *group) error {
	if w.introduced {
		return nil
	}
	info, err := g.tx.Info()
	w.tellPythonOf(info)
	w.introduced = true
	return err
}

// printFeature prints a row of --count. The graph at the first one settles the columns.
func (w *watcher) printFeature(g *group, f *db.Feature) error {
	text := w.printer.text
	f.Row, w.uncounted = w.uncounted[0], w.uncounted[1:]
	if w.features == nil {
		info, err := g.tx.Info()
		if err = cmp.Or(err, w.introduceGraph(g)); err != nil {
			return err
		}
		w.columns = info
		w.features = render.NewFeatureStream(w.style, info, w.query)
		text = w.features.AppendHeader(text)
	}
	if w.style.Format == "text" {
		return w.printer.take(render.AppendFeatureText(text, f))
	}
	return w.printer.take(w.features.Append(text, f))
}

// printLoneHeader ends a --count that has had no row, so that its table can be read all the same.
func (w *watcher) printLoneHeader() error {
	if !w.counts || w.features != nil || w.style.Format != "csv" {
		return nil
	}
	info, err := w.graph.Info()
	if err == nil {
		err = w.readRules(info)
	}
	if err != nil {
		return err
	}
	return w.printer.print(render.NewFeatureStream(w.style, info, w.query).AppendHeader(nil))
}

// printEach adds an edge, and prints its cycles one by one.
func (w *watcher) printEach(ctx context.Context, g *group, e db.Edge, q query.Query) error {
	if 0 < q.Limit && q.Limit < math.MaxInt64 {
		q.Limit++ // one more shows whether the limit left any out
	}
	cycles, err := w.delivery.AddAndFind(ctx, g.tx, e, q)
	if err != nil {
		return err
	}
	var closed int64
	for c, err := range cycles {
		if errors.Is(err, console.ErrTimeout) {
			w.noteTimeout(e, closed)
			break
		}
		if err == nil && closed == w.query.Limit && closed > 0 {
			w.cutShort++
			break
		}
		if err == nil && w.stream == nil {
			var info db.Info
			info, err = g.tx.Info()
			w.stream = render.NewStream(w.style, info, w.query)
			w.tellPythonOf(info)
		}
		if err == nil {
			err = w.printer.take(w.stream.Append(w.printer.text, c))
		}
		closed++
		if err != nil {
			return err
		}
	}
	g.closed += closed
	return nil
}
