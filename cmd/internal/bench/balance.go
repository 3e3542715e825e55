package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/lcdb-go/lcdb/internal/base/parallel"
	"github.com/lcdb-go/lcdb/query"
)

// timeShards counts each shard on one thread, two shards at a time.
func timeShards(g *graph, k, shards int) ([]time.Duration, error) {
	times, totals := make([]time.Duration, shards), make([]uint64, shards)
	count := func(shard query.Shard) (uint64, error) {
		c, err := g.stored.Count(context.Background(), query.Query{MaxLength: k, Threads: 1, Shard: shard})
		return c.Total().Uint64(), err
	}
	_, err := count(query.Shard{Number: 1, Count: 1 << 20}) // lays out the shards, as a worker does once
	errShards := parallel.InTurns(2, shards, func(i int) (err error) {
		began := time.Now()
		totals[i], err = count(query.Shard{Number: i + 1, Count: shards})
		times[i] = time.Since(began)
		return err
	})
	whole, wholeErr := count(query.Shard{})
	err = errors.Join(err, errShards, wholeErr)
	if err == nil && sum(totals) != whole {
		err = fmt.Errorf("the shards hold %d cycles, and the whole %d", sum(totals), whole)
	}
	return times, err
}

func sum[T ~int64 | ~uint64](values []T) (total T) {
	for _, v := range values {
		total += v
	}
	return total
}

// makespan is when the last worker ends, if each takes the next shard as soon as it is free.
func makespan(times []time.Duration, workers int) time.Duration {
	busy := make([]time.Duration, workers)
	for _, t := range times {
		busy[slices.Index(busy, slices.Min(busy))] += t
	}
	return slices.Max(busy)
}

// printBalance projects how well the shards of a count by search would keep many workers busy.
func printBalance(g *graph, k, shards int) error {
	halves, err := timeShards(g, k, 2)
	if err != nil {
		return err
	}
	times, err := timeShards(g, k, shards)
	if err != nil {
		return err
	}
	fmt.Printf("%s, k=%d: %.1f s of work in 2 shards, %.1f s in %d\n", g.name, k, sum(halves).Seconds(), sum(times).Seconds(), shards)
	for _, workers := range []int{16, 256, 1024} {
		spent := float64(workers) * float64(makespan(times, workers))
		fmt.Printf("  %4d workers: %.0f%% busy, %.0f%% efficient\n", workers, 100*float64(sum(times))/spent, 100*float64(sum(halves))/spent)
	}
	return nil
}
