// Command bench times lcdb beside other tools on edge files, and prints a Markdown table.
// It reports a time only if the tool's answer agrees with all the others.
//
//	go run ./cmd/internal/bench [flags] FOLDER-OR-FILE...
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// counts holds the cycles of each length from 3, as the paper counts them.
type counts map[int]uint64

// contender is one way of counting the cycles.
type contender struct {
	name string
	// count returns the answer and the time of the search alone, without reading the graph.
	count func(ctx context.Context, g *graph, k int) (counts, time.Duration, error)
}

var errUnavailable = errors.New("not installed")

type settings struct {
	lengths    []int
	limit      time.Duration
	contenders []contender
	chart      string // the file for the chart, until that is drawn
}

// result is a row of the table. A time is missing if the tool ran out of time or is not installed.
type result struct {
	graph  string
	k      int
	cycles uint64
	times  map[string]time.Duration
}

func main() {
	log.SetFlags(0)
	lengths := flag.String("k", "3,4,5,6", "the bounds to try")
	limit := flag.Duration("limit", 20*time.Second, "give a tool this long for one query")
	only := flag.String("only", "", "run just the tools whose names match this regular expression")
	chart := flag.String("chart", "", "draw the first graph's times into this SVG file")
	shards := flag.Int("shards", 0, "time this many shards, and project their balance over many workers")
	flag.Parse()

	s := settings{limit: *limit, chart: *chart}
	for text := range strings.SplitSeq(*lengths, ",") {
		k, err := strconv.Atoi(text)
		if err != nil || k < 3 {
			log.Fatalf("-k %s: give numbers from 3, with commas between them", *lengths)
		}
		s.lengths = append(s.lengths, k)
	}
	pattern, err := regexp.Compile(*only)
	if err != nil || flag.NArg() == 0 {
		log.Fatal("usage: bench [flags] FOLDER-OR-FILE...; -help lists the flags")
	}
	s.contenders = slices.DeleteFunc(allContenders(), func(c contender) bool { return !pattern.MatchString(c.name) })
	run := s.printTimes
	if *shards > 0 {
		run = func(g *graph) error { return printBalance(g, slices.Max(s.lengths), *shards) }
	} else {
		s.printHeader()
	}
	for _, path := range expand(flag.Args()) {
		if g, err := readGraph(path); err != nil {
			log.Printf("left out: %v", err)
		} else if err := errors.Join(run(g), g.close()); err != nil {
			log.Fatal(err)
		}
	}
}

func (s *settings) printHeader() {
	fmt.Print("| Graph | k | Cycles |")
	for _, c := range s.contenders {
		fmt.Printf(" %s |", c.name)
	}
	fmt.Println("\n|---|" + strings.Repeat("--:|", 2+len(s.contenders)))
}

func (s *settings) printTimes(g *graph) error {
	results, err := s.compare(g, s.print)
	if err == nil && s.chart != "" {
		err = os.WriteFile(s.chart, drawChart(results, s.contenders), 0o666)
		s.chart = ""
	}
	return err
}

func expand(paths []string) (files []string) {
	for _, path := range paths {
		entries, err := os.ReadDir(path)
		if err != nil {
			files = append(files, path)
		}
		for _, entry := range entries {
			if !entry.IsDir() {
				files = append(files, filepath.Join(path, entry.Name()))
			}
		}
	}
	return files
}

// compare runs every contender at every bound, until it first runs out of time.
func (s *settings) compare(g *graph, report func(result)) (results []result, err error) {
	retired := map[string]bool{}
	for _, k := range s.lengths {
		r := result{graph: g.name, k: k, times: map[string]time.Duration{}}
		var agreed counts
		for _, c := range s.contenders {
			if retired[c.name] {
				continue
			}
			answer, took, err := s.measure(c, g, k)
			if errors.Is(err, errUnavailable) || errors.Is(err, context.DeadlineExceeded) {
				log.Printf("%s on %s at k=%d: %v", c.name, g.name, k, err)
				retired[c.name] = true
				continue
			}
			if err != nil {
				return nil, fmt.Errorf("%s on %s at k=%d: %w", c.name, g.name, k, err)
			}
			maps.DeleteFunc(answer, func(length int, n uint64) bool { return length < 3 || n == 0 })
			if agreed != nil && !maps.Equal(answer, agreed) {
				return nil, fmt.Errorf("%s at k=%d: %s counts %v, and the tools before it %v", g.name, k, c.name, answer, agreed)
			}
			agreed, r.times[c.name] = answer, took
		}
		for _, n := range agreed {
			r.cycles += n
		}
		results = append(results, r)
		report(r)
	}
	return results, nil
}

// measure returns the best of up to five runs, as many as start within a second.
func (s *settings) measure(c contender, g *graph, k int) (answer counts, best time.Duration, err error) {
	for run, began := 0, time.Now(); run < 5 && time.Since(began) < time.Second && err == nil; run++ {
		ctx, cancel := context.WithTimeout(context.Background(), s.limit)
		var took time.Duration
		answer, took, err = c.count(ctx, g, k)
		if run == 0 || took < best {
			best = took
		}
		cancel()
	}
	return answer, best, err
}

func (s *settings) print(r result) {
	fmt.Printf("| %s | %d | %d |", r.graph, r.k, r.cycles)
	for _, c := range s.contenders {
		if took, ok := r.times[c.name]; ok {
			fmt.Printf(" %.3g |", took.Seconds())
		} else {
			fmt.Print(" - |")
		}
	}
	fmt.Println()
}
