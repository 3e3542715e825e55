package console

import (
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/schollz/progressbar/v3"

	"github.com/lcdb-go/lcdb/query"
)

// Bar shows progress on a terminal, once the work has lasted long enough to need it.
// Its methods do nothing on a nil Bar.
type Bar struct {
	console *Console
	began   time.Time

	mu   sync.Mutex
	bar  *progressbar.ProgressBar
	told time.Time // when OnProgress was called last
}

const (
	barDelay = 500 * time.Millisecond
	barSteps = 1000
)

// NewBar returns nil unless standard error is a terminal.
func (c *Console) NewBar() *Bar {
	if c.OnProgress == nil && !IsTerminal(c.Err) {
		return nil
	}
	return &Bar{console: c, began: time.Now()}
}

// Show draws the bar with a text, and the time left if done, from 0 to 1, allows a guess.
func (b *Bar) Show(text string, done float64) {
	if b == nil || time.Since(b.began) < barDelay {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if tell := b.console.OnProgress; tell != nil {
		if time.Since(b.told) >= barDelay/2 {
			b.told = time.Now()
			tell(text, done)
		}
		return
	}
	if b.bar == nil {
		b.bar = progressbar.NewOptions(barSteps, progressbar.OptionSetWriter(b.console.Err), progressbar.OptionSetWidth(20),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false), progressbar.OptionShowDescriptionAtLineEnd())
	}
	if left := time.Since(b.began).Seconds() * (1 - done) / done; left < 100*3600 {
		text += fmt.Sprintf(", about %v left", time.Duration(left+1)*time.Second)
	} else if done > 0 {
		text += ", days left"
	}
	b.bar.Describe(text)
	_ = b.bar.Set(min(barSteps-1, int(done*barSteps))) // a terminal that fails loses only the bar
}

// Found returns the callback for [query.Query.Progress]. noun is what the query finds.
func (b *Bar) Found(noun string) func(query.Progress) {
	if b == nil {
		return nil
	}
	return func(p query.Progress) {
		if p.Cycles == 0 {
			b.Show("working", p.Done)
			return
		}
		b.Show(humanize.Comma(int64(min(p.Cycles, 1<<63-1)))+" "+noun+"s so far", p.Done)
	}
}

// Clear takes the bar off the screen.
func (b *Bar) Clear() {
	if b == nil {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.bar != nil {
		_ = b.bar.Clear()
		b.bar = nil
	}
}

// ClearedBefore returns a writer that takes the bar off the screen before it writes.
func (b *Bar) ClearedBefore(w io.Writer) io.Writer {
	return writerFunc(func(p []byte) (int, error) {
		b.Clear()
		return w.Write(p)
	})
}
