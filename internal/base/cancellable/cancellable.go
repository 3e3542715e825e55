// Package cancellable lets a caller stop waiting for a computation that cannot stop itself, such as
// a large sort. It imports only the standard library.
package cancellable

import "context"

// Run returns what compute returns, or the context's cause as soon as that ends. size is the number of
// items that compute works on.
//
// After an error compute may still be running, while the caller and its callers go on. So it hands back all
// that it makes as its result, and uses only what nobody will change: copies, graphs that are immutable, and
// memory that the caller gives up if there is an error. It never reaches a query, a view, a callback or a slice
// of the library's user. A test holds every call in the module to this, by the types of what compute captures.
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
