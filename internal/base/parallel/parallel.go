// Package parallel runs calls at once, and waits for them all.
package parallel

import (
	"cmp"
	"slices"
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

// InTurns has some workers make the calls from 0 up to n. After an error it starts no more.
func InTurns(workers, n int, call func(i int) error) error {
	var taken atomic.Int64
	work := func() error {
		for {
			i := int(taken.Add(1)) - 1
			if i >= n {
				return nil
			}
			if err := call(i); err != nil {
				taken.Store(int64(n))
				return err
			}
		}
	}
	return All(slices.Repeat([]func() error{work}, workers)...)
}
