// Package cancellable lets a caller stop waiting for a computation that cannot stop itself, such as
// a large sort. It imports only the standard library.
package cancellable

import "context"

// smallSize is the number of items up to which any computation ends within a few milliseconds.
const smallSize = 1 << 15

// Run returns what compute returns, or the context's cause as soon as that ends. compute then runs
// on to its end, and its result is dropped. So it must only compute, and after an error the caller
// must leave alone whatever compute writes. size is the number of items that it works on.
func Run[T any](ctx context.Context, size int, compute func() T) (result T, err error) {
	if size <= smallSize || ctx.Done() == nil {
		return compute(), nil
	}
	if ctx.Err() != nil {
		return result, context.Cause(ctx)
	}
	done := make(chan T, 1)
	go func() { done <- compute() }()
	select {
	case result = <-done:
		return result, nil
	case <-ctx.Done():
		return result, context.Cause(ctx)
	}
}

// Do is [Run] for a computation without a result.
func Do(ctx context.Context, size int, compute func()) error {
	_, err := Run(ctx, size, func() struct{} {
		compute()
		return struct{}{}
	})
	return err
}
