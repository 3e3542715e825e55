package render

import (
	"bufio"
	"cmp"
	"io"
	"iter"

	"github.com/lcdb-go/lcdb/cmd/internal/column"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

// formsOf describes a result whose items have the given name. whole makes the type of its json from that of an item.
func formsOf[T any](name string, result *column.Result[T], whole func(item *column.Type) *column.Type) column.Forms {
	item := result.Type(name)
	return column.Forms{JSON: whole(item), Line: item, Tables: [][]column.Field{result.Table()}}
}

// writeItems writes a result as csv or jsonl.
func writeItems[T any](w io.Writer, style Style, result *column.Result[T], all iter.Seq2[T, error]) error {
	var current T // the columns take a pointer, which would move each item to the heap
	if style.Format == "csv" {
		header := textual.AppendCSVRow(nil, style.Exact, result.Layout().Names...)
		return writeTexts(w, header, all, func(dst []byte, item T) []byte {
			current = item
			return result.AppendCSV(dst, &current, style.Exact)
		})
	}
	return writeTexts(w, nil, all, func(dst []byte, item T) []byte {
		current = item
		return append(result.AppendJSON(dst, &current), '\n')
	})
}

// writeTexts writes a header and the text of each item. A failure before the first item leaves nothing written.
func writeTexts[T any](w io.Writer, header []byte, all iter.Seq2[T, error], appendText func([]byte, T) []byte) error {
	out := bufio.NewWriterSize(w, 64<<10)
	err := each(all, func(item T) error {
		text := appendText(append(out.AvailableBuffer(), header...), item)
		header = nil
		return errorOf(out.Write(text))
	})
	if err == nil {
		_, err = out.Write(header)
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

// listed yields the items of a slice, and no error.
func listed[T any](items []T) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for _, item := range items {
			if !yield(item, nil) {
				return
			}
		}
	}
}

// numbered yields what convert makes of each item and its number, from 1 on.
func numbered[T, U any](all iter.Seq2[T, error], convert func(number int64, item T) U) iter.Seq2[U, error] {
	return func(yield func(U, error) bool) {
		var number int64
		for item, err := range all {
			var converted U
			if number++; err == nil {
				converted = convert(number, item)
			}
			if !yield(converted, err) {
				return
			}
		}
	}
}

func appendJoined[T any](dst []byte, items []T, separator string, appendItem func([]byte, T) []byte) []byte {
	for i, item := range items {
		if i > 0 {
			dst = append(dst, separator...)
		}
		dst = appendItem(dst, item)
	}
	return dst
}

// appendList appends a JSON array, or nothing if there are no items.
func appendList[T any](dst []byte, items []T, appendItem func([]byte, *T) []byte) []byte {
	if len(items) == 0 {
		return dst
	}
	dst = append(dst, '[')
	for i := range items {
		dst = append(appendItem(dst, &items[i]), ',')
	}
	dst[len(dst)-1] = ']'
	return dst
}

func appendNames(dst []byte, names []string) []byte {
	return append(appendJoined(append(dst, '['), names, ",", textual.AppendJSON), ']')
}
