package render

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/nameorder"
	"github.com/lcdb-go/lcdb/internal/text/tabular"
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
	return func(yield func(query.Flow, error) bool) {
		var kept []query.Flow
		trim := func() {
			slices.SortStableFunc(kept, func(a, b query.Flow) int { return compareAmounts(b.Amount, a.Amount) })
			kept = kept[:min(len(kept), n.Largest)]
		}
		err := each(n.Clearing.Rings(), func(f query.Flow) error {
			if kept = append(kept, f); len(kept)/2 > n.Largest {
				trim()
			}
			return nil
		})
		if err != nil {
			yield(query.Flow{}, err)
			return
		}
		trim()
		for _, f := range kept {
			if !yield(f, nil) {
				return
			}
		}
	}
}

// Write writes it. g is the graph that was netted.
func (n *Netting) Write(ctx context.Context, w io.Writer, g *db.Reader) error {
	out := bufio.NewWriterSize(w, 64<<10) // it keeps the first error for Flush
	var err error
	switch n.Format {
	case "text":
		err = n.writeText(out)
	case "json":
		err = n.writeJSON(out)
	case "jsonl":
		err = n.eachObject(func(object []byte) error { return errorOf(out.Write(append(object, '\n'))) })
	case "csv":
		_, _ = out.Write(textual.AppendCSVRow(nil, n.Exact, n.header()...))
		err = n.eachRow(func(cells []string) error {
			return errorOf(out.Write(textual.AppendCSVRow(out.AvailableBuffer(), n.Exact, cells...)))
		})
	case "parquet":
		err = n.writeParquet(ctx, out, g)
	default:
		err = n.draw(out)
	}
	return cmp.Or(out.Flush(), err)
}

func errorOf[T any](_ T, err error) error { return err }

// each ends at the first error.
func each[T any](all iter.Seq2[T, error], visit func(T) error) error {
	for item, err := range all {
		if err == nil {
			err = visit(item)
		}
		if err != nil {
			return err
		}
	}
	return nil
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

func nameOrNothing(name string) string {
	if name == "" {
		return ""
	}
	return textual.Name(name)
}

func (n *Netting) writeJSON(out *bufio.Writer) error {
	figures := func(of query.Netted) string {
		return fmt.Sprintf(`{"owed":%s,"cleared":%s,"left":%s`, of.Owed, of.Cleared, of.Left)
	}
	text := []byte("{")
	if n.Owed != "" {
		text = []byte(figures(n.Netted))
	}
	if n.Owed != "" && n.BySame != nil {
		text = append(text, ',')
	}
	if n.BySame != nil {
		text = appendJoined(append(text, `"by_same":{`...), slices.SortedFunc(maps.Keys(n.BySame), nameorder.Compare), ",", func(dst []byte, same string) []byte {
			return append(textual.AppendJSON(dst, same), ":"+figures(n.BySame[same])+"}"...)
		})
		text = append(text, '}')
	}
	_, _ = out.Write(text)
	if n.ByRings {
		_, _ = out.WriteString(`,"rings":[`)
		separator := ""
		err := n.eachObject(func(object []byte) error {
			_, _ = out.WriteString(separator)
			separator = ","
			return errorOf(out.Write(object))
		})
		if err != nil {
			return err
		}
		_ = out.WriteByte(']')
	}
	return errorOf(out.WriteString("}\n"))
}

// eachObject visits each ring or each debt in JSON.
func (n *Netting) eachObject(visit func(object []byte) error) error {
	var object []byte
	if !n.ByRings {
		return each(n.Debts(), func(d db.Debt) error {
			object = edgefile.AppendJSON(object[:0], d.Edge, n.Info.TimeUnit)
			object = textual.AppendJSONNumber(append(object[:len(object)-1], `,"cleared":`...), d.Cleared)
			return visit(append(textual.AppendJSONNumber(append(object, `,"left":`...), d.Left), '}'))
		})
	}
	return each(n.Rings(), func(f query.Flow) error {
		object = appendJoined(append(object[:0], `{"vertices":[`...), f.Vertices, ",", textual.AppendJSON)
		object = append(append(object, `],"flow":`...), f.Amount...)
		if f.Same != "" {
			object = textual.AppendJSON(append(object, `,"same":`...), f.Same)
		}
		return visit(append(object, '}'))
	})
}

// header names the columns. A debt keeps all its attributes, so that the table loads as the graph of what is left.
func (n *Netting) header() []string {
	if n.ByRings {
		return []string{"ring", "from", "to", "flow", "same"}[:4+min(1, len(n.Query.Same))]
	}
	return appendAttributeNames([]string{"from", "to", "amount", "cleared", "left"}, n.Info)
}

func (n *Netting) eachRow(visit func(cells []string) error) error {
	var cells []string
	if n.ByRings {
		number, columns := 0, len(n.header())
		return each(n.Rings(), func(f query.Flow) (err error) {
			number++
			for i := 0; i < len(f.Vertices) && err == nil; i++ {
				cells = append(cells[:0], strconv.Itoa(number), f.Vertices[i], f.Vertices[(i+1)%len(f.Vertices)], f.Amount, f.Same)
				err = visit(cells[:columns])
			}
			return err
		})
	}
	return each(n.Debts(), func(d db.Debt) error {
		cells = append(cells[:0], d.From, d.To, d.Amount, d.Cleared, d.Left)
		cells = appendAttributes(cells, d.Edge, n.Info)
		return visit(cells)
	})
}

func (n *Netting) writeParquet(ctx context.Context, w io.Writer, g *db.Reader) error {
	t := newParquetTable(w, n.header(), n.Info)
	if t.layout.Numbers = []int{3}; !n.ByRings {
		t.layout.Kinds[0], t.layout.Numbers = tabular.Text, []int{2, 3, 4}
	}
	if err := t.beginFor(ctx, g); err != nil {
		return err
	}
	return errors.Join(n.eachRow(t.write), t.close())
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
