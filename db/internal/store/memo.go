package store

import "sync"

// mostMemos bounds how many results are kept, each of which may have an entry for every vertex.
const mostMemos = 8

// sharedMemos is the results that the snapshots of one revision keep for each other.
type sharedMemos struct {
	mu       sync.Mutex
	revision int64
	results  map[string]any
}

// Memo returns what compute makes of the vertices, and keeps it under a key. Snapshots share a result,
// and must not change it. A transaction keeps its own for as long as vertices are only added, and
// hands it on to the next: its caller must catch up with those.
func Memo[T any](v *View, key string, compute func() (T, error)) (T, error) {
	var kept any
	v.withMemos(func(memos *map[string]any) { kept = (*memos)[key] })
	if result, ok := kept.(T); ok {
		return result, nil
	}
	result, err := compute()
	if err != nil {
		return result, err
	}
	v.withMemos(func(memos *map[string]any) {
		if len(*memos) >= mostMemos {
			clear(*memos)
		}
		remember(memos, key, any(result))
	})
	return result, nil
}

func (v *View) withMemos(use func(*map[string]any)) {
	if v.txn != nil {
		use(&v.txn.work.memos)
		return
	}
	shared := &v.cache.memos
	shared.mu.Lock()
	defer shared.mu.Unlock()
	if shared.revision != v.Revision {
		shared.revision, shared.results = v.Revision, nil
	}
	use(&shared.results)
}
