// Package parallel runs calls at once, and waits for them all.
package parallel

import (
	"cmp"
	"iter"
	"sync"
	"sync/atomic"
)

// All runs the calls at once and returns the error of the first in the list that fails.
func All(calls ...func() error) error {
	errs := make([]error, len(calls))
	var wg sync.WaitGroup
	for i, call := range calls {
		wg.Go(func() { errs[i] = call() })
	}
	wg.Wait()
	return cmp.Or(errs...)
}

// Share has some workers, of which the caller is one, share the jobs from 0 up to n. Each ranges over those that fall to it.
func Share(workers, n int, work func(jobs iter.Seq[int])) {
	var taken atomic.Int64
	jobs := func(yield func(int) bool) {
		for i := int(taken.Add(1)) - 1; i < n && yield(i); {
			i = int(taken.Add(1)) - 1
		}
	}
	var wg sync.WaitGroup
	for range min(workers, n) - 1 {
		wg.Go(func() { work(jobs) })
	}
	work(jobs)
	wg.Wait()
}

// InTurns has some workers make the calls from 0 up to n. After an error it starts no more.
func InTurns(workers, n int, call func(i int) error) (first error) {
	var failed atomic.Bool
	Share(workers, n, func(jobs iter.Seq[int]) {
		for i := range jobs {
			if failed.Load() {
				return
			}
			if err := call(i); err != nil && !failed.Swap(true) {
				first = err
			}
		}
	})
	return first
}
