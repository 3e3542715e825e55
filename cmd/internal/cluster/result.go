package cluster

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"math/bits"
	"slices"
	"strconv"
	"time"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/nameorder"
	"github.com/lcdb-go/lcdb/query"
)

// writeResult writes what lcdb would have.
func writeResult(w io.Writer, shared string, s state) error {
	switch j := s.Job; {
	case j.Kind == countJob:
		return render.Counts(w, j.Style.Format, query.Counts{ByLength: s.Counts, Complete: s.Done == j.Shards}, false)
	case j.Kind == topJob:
		return writeScores(w, shared, j)
	case j.BestFirst:
		return mergeBest(w, shared, j)
	case j.Style.Format == "csv":
		return joinCSV(w, shared, j)
	}
	return readParts(shared, s.Job, func(text *bufio.Reader, _ part) error {
		_, err := text.WriteTo(w)
		return err
	})
}

// joinCSV keeps the first part's header, and numbers the cycles through.
func joinCSV(w io.Writer, shared string, j job) error {
	out, first, before := bufio.NewWriter(w), true, uint64(0) // out keeps the first error for Flush
	err := readParts(shared, j, func(text *bufio.Reader, p part) error {
		for header := true; ; header = false {
			record, err := readRecord(text)
			if errors.Is(err, io.EOF) {
				first, before = false, before+p.Cycles
				return nil
			}
			if err != nil {
				return err
			}
			number, rest, _ := bytes.Cut(record, []byte(","))
			if n, _ := strconv.ParseUint(string(number), 10, 64); !header {
				_, _ = out.Write(append(append(strconv.AppendUint(out.AvailableBuffer(), before+n, 10), ','), rest...))
			} else if first {
				_, _ = out.Write(record)
			}
		}
	})
	return cmp.Or(err, out.Flush())
}

// readRecord reads lines until their quotes are closed.
func readRecord(text *bufio.Reader) (record []byte, err error) {
	for err == nil && (record == nil || bytes.Count(record, []byte(`"`))%2 == 1) {
		var line []byte
		line, err = text.ReadBytes('\n')
		record = append(record, line...)
	}
	return record, err
}

func writeScores(w io.Writer, shared string, j job) error {
	sums := map[[3]string]query.Score{}
	err := readParts(shared, j, func(text *bufio.Reader, _ part) error {
		var scores []query.Score
		err := json.NewDecoder(text).Decode(&scores)
		for _, s := range scores {
			key, carry := [3]string{s.Vertex, s.Edge.From, s.Edge.To}, uint64(0)
			s.Total, carry = bits.Add64(s.Total, sums[key].Total, 0)
			if carry != 0 {
				return db.ErrTooLarge
			}
			for length, n := range sums[key].ByLength {
				s.ByLength[length] += n
			}
			sums[key] = s
		}
		return err
	})
	lengths := query.Values{"max-length": j.Values["max-length"], "min-length": j.Values["min-length"]}
	request, parseErr := command.Parse(lengths, time.Second)
	err = cmp.Or(err, parseErr)
	if err != nil {
		return err
	}
	scores := slices.SortedFunc(maps.Values(sums), func(a, b query.Score) int {
		return cmp.Or(cmp.Compare(b.Total, a.Total), nameorder.Compare(a.Vertex+a.Edge.From, b.Vertex+b.Edge.From), nameorder.Compare(a.Edge.To, b.Edge.To))
	})
	if j.Ranking.N > 0 {
		scores = scores[:min(len(scores), j.Ranking.N)]
	}
	return render.Scores(w, j.Style, scores, request.Query, j.Ranking.Edges)
}
