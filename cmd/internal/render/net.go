package render

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/nameorder"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/query"
)

// NetFormats lists the formats of [Netting].
var NetFormats = []string{"text", "csv", "jsonl", "json", "parquet", "dot", "svg"}

// Netting writes what has been cleared: debt by debt, or ring by ring.
type Netting struct {
	*db.Clearing
	Style
	Info    db.Info
	Query   query.Query
	ByRings bool
	// Largest, unless it is zero, leaves only so many rings, by falling amount.
	Largest int
}

// Rings yields the rings to write.
func (n *Netting) Rings() iter.Seq2[query.Flow, error] {
	if n.Largest == 0 {
		return n.Clearing.Rings()
	}
	largest := Foremost[query.Flow]{Most: n.Largest, Compare: func(a, b query.Flow) int { return compareAmounts(b.Amount, a.Amount) }}
	for f, err := range n.Clearing.Rings() {
		if err != nil {
			return func(yield func(query.Flow, error) bool) { yield(f, err) }
		}
		largest.Add(f)
	}
	return listed(largest.InOrder())
}

// Write writes it. g is the graph that was netted.
func (n *Netting) Write(ctx context.Context, w io.Writer, g *db.Reader) error {
	switch {
	case n.Format == "dot" || n.Format == "svg":
		return n.draw(w)
	case n.Format == "text":
		out := bufio.NewWriterSize(w, 64<<10) // it keeps the first error for Flush
		err := n.writeText(out)
		return cmp.Or(out.Flush(), err)
	case n.Format == "json":
		return n.writeJSON(w)
	case n.Format == "parquet" && n.ByRings:
		return writeParquet(ctx, w, g, 0, ringResult(n.Query), n.ringItems())
	case n.Format == "parquet": // netting has read the whole graph, so holding rows back saves nothing
		return writeParquet(ctx, w, g, 0, debtResult(n.Info), n.Debts())
	case n.ByRings:
		return writeItems(w, n.Style, ringResult(n.Query), n.ringItems())
	}
	return writeItems(w, n.Style, debtResult(n.Info), n.Debts())
}

func (n *Netting) ringItems() iter.Seq2[ringItem, error] {
	return numbered(n.Rings(), func(number int64, f query.Flow) ringItem { return ringItem{Flow: f, number: number} })
}

func (n *Netting) writeText(out *bufio.Writer) error {
	isConverted := hasConvertedAmounts(n.Info)
	var text []byte
	if n.Owed != "" {
		figures := withEqualDecimals(money(n.Owed, isConverted), money(n.Cleared, isConverted), money(n.Left, isConverted))
		text = appendTable(nil, 1, [][]string{{"owed", figures[0]}, {"cleared", figures[1]}, {"left", figures[2]}})
	}
	if len(n.BySame) > 0 {
		if text != nil {
			text = append(text, '\n')
		}
		rows := [][]string{{textual.Name(n.Query.Same), "owed", "cleared", "left"}}
		for _, same := range slices.SortedFunc(maps.Keys(n.BySame), nameorder.Compare) {
			rows = append(rows, []string{textual.Name(same), n.BySame[same].Owed, n.BySame[same].Cleared, n.BySame[same].Left})
		}
		text = appendTable(text, 1, rows)
	}
	if n.ClearsAny() {
		text = append(text, '\n')
	}
	_, _ = out.Write(text)
	if n.ByRings {
		return each(n.Rings(), func(f query.Flow) error {
			line := appendJoined(nil, append(f.Vertices, f.Vertices[0]), " -> ", textual.AppendName)
			return errorOf(fmt.Fprintf(out, "%s   (%s)\n", line, strings.TrimSpace(money(f.Amount, isConverted)+" "+nameOrNothing(f.Same))))
		})
	}
	return each(n.Debts(), func(d db.Debt) error {
		if d.Cleared == "0" {
			return nil
		}
		return errorOf(fmt.Fprintf(out, "%s -> %s   (cleared %s of %s)\n", textual.Name(d.From), textual.Name(d.To),
			money(d.Cleared, isConverted), money(d.Amount, isConverted)))
	})
}

// withEqualDecimals pads numbers with zeros, so that their points line up.
func withEqualDecimals(numbers ...string) []string {
	decimals := 0
	for _, number := range numbers {
		_, fraction, _ := strings.Cut(number, ".")
		decimals = max(decimals, len(fraction))
	}
	for i := 0; i < len(numbers) && decimals > 0; i++ {
		whole, fraction, _ := strings.Cut(numbers[i], ".")
		numbers[i] = whole + "." + fraction + strings.Repeat("0", decimals-len(fraction))
	}
	return numbers
}

func (n *Netting) writeJSON(w io.Writer) error {
	figures := nettingResult(n.BySame).AppendJSON(nil, &n.Netted)
	if !n.ByRings {
		return errorOf(w.Write(append(figures, '\n')))
	}
	rings, separator := ringResult(n.Query), ""
	err := writeTexts(w, append(figures[:len(figures)-1], `,"rings":[`...), n.ringItems(), func(dst []byte, ring ringItem) []byte {
		dst, separator = append(dst, separator...), ","
		return rings.AppendJSON(dst, &ring)
	})
	if err != nil {
		return err
	}
	return errorOf(io.WriteString(w, "]}\n"))
}

// draw shows the debts of which something is cleared, or the rings.
func (n *Netting) draw(w io.Writer) error {
	p := NewPicture(n.Info)
	add := func(from, to string, caption ...string) error {
		p.Arrows = append(p.Arrows, Arrow{From: p.vertex(from), To: p.vertex(to), Caption: caption})
		if len(p.Names) > mostVerticesDrawn || len(p.Arrows) > mostArrowsDrawn {
			return message.New("%w: too much is cleared to draw: a picture holds %d vertices and %d edges; narrow the debts with %v or %v",
				query.ErrInvalid, mostVerticesDrawn, mostArrowsDrawn, message.Rule("MinAmount"), message.Rule("Where"))
		}
		return nil
	}
	var err error
	if n.ByRings {
		err = each(n.Rings(), func(f query.Flow) (err error) {
			for i := 0; i < len(f.Vertices) && err == nil; i++ {
				err = add(f.Vertices[i], f.Vertices[(i+1)%len(f.Vertices)], money(f.Amount, p.isConverted))
			}
			return err
		})
	} else {
		err = each(n.Debts(), func(d db.Debt) error {
			if d.Cleared == "0" {
				return nil
			}
			return add(d.From, d.To, money(d.Cleared, p.isConverted), "of "+money(d.Amount, p.isConverted))
		})
	}
	if err != nil {
		return err
	}
	return p.write(w, n.Format)
}
