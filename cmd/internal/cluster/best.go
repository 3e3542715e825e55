package cluster

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"strconv"
	"time"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/internal/base/spill"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/query"
)

// rankedCycle is a line of the part of a job that puts the best first. Each shard writes its own best, and
// the submitter merges them by their keys. A header has no key.
type rankedCycle struct {
	Key  []byte `json:"key"`
	Text string `json:"text"`
}

func (l *shardRunner) writeBest(ctx context.Context, w io.Writer, j job, q query.Query) error {
	out, stream := bufio.NewWriter(w), render.NewStream(j.Style, l.info, q)
	if err := textual.WriteJSON(out, rankedCycle{Text: string(stream.AppendHeader(nil))}); err != nil {
		return err
	}
	for c, err := range l.graph.Cycles(ctx, q) {
		if err == nil {
			err = textual.WriteJSON(out, rankedCycle{c.SortKey(), string(stream.Append(nil, c))})
		}
		if err != nil {
			return err
		}
	}
	return out.Flush()
}

func mergeBest(w io.Writer, shared string, j job) error {
	request, err := command.Parse(query.Values{"max-length": {"1"}, "limit": j.Values["limit"]}, time.Second)
	if err != nil {
		return err
	}
	// A record is the key, the text, and the key's length. No key begins with another.
	records := spill.NewRecords(spill.Space{Memory: 256 << 20}, true)
	defer records.Close()
	var header string
	err = readParts(shared, j, func(text *bufio.Reader, _ part) (err error) {
		for decoder := json.NewDecoder(text); decoder.More() && err == nil; {
			var c rankedCycle
			err = decoder.Decode(&c)
			if c.Key == nil {
				header = c.Text
			} else if err == nil {
				err = records.Add(binary.BigEndian.AppendUint32(append(c.Key, c.Text...), uint32(len(c.Key))))
			}
		}
		return err
	})
	if err != nil {
		return err
	}
	out, written := bufio.NewWriter(w), uint64(0) // out keeps the first error for Flush
	_, _ = out.WriteString(header)
	var previous []byte
	err = records.Drain(func(record []byte) error {
		end := len(record) - 4
		split := binary.BigEndian.Uint32(record[end:])
		if bytes.Equal(record[:split], previous) {
			return nil
		}
		previous = append(previous[:0], record[:split]...)
		written++
		_, _ = out.Write(numbered(record[split:end], j.Style, written))
		if written == uint64(request.Limit) {
			return io.EOF
		}
		return nil
	})
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return cmp.Or(err, out.Flush())
}

// numbered gives the rows of a cycle in CSV another number.
func numbered(text []byte, style render.Style, number uint64) (renumbered []byte) {
	if style.Format != "csv" {
		return text
	}
	for rows := bufio.NewReader(bytes.NewReader(text)); ; {
		row, err := readRecord(rows)
		if err != nil {
			return renumbered
		}
		_, rest, _ := bytes.Cut(row, []byte(","))
		renumbered = append(append(strconv.AppendUint(renumbered, number, 10), ','), rest...)
	}
}
