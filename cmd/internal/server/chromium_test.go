package server

import (
	"context"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

type chromium struct{ ctx context.Context }

func openChromium(tb testing.TB) tab {
	tb.Helper()
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		path, err := exec.LookPath(name)
		if err != nil {
			continue
		}
		options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WindowSize(1400, 1000),
			chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
		if os.Geteuid() == 0 {
			options = append(options, chromedp.NoSandbox)
		}
		ctx, stopClock := context.WithTimeout(tb.Context(), 20*time.Minute)
		ctx, stopProcess := chromedp.NewExecAllocator(ctx, options...)
		ctx, closeTab := chromedp.NewContext(ctx)
		tb.Cleanup(func() { closeTab(); stopProcess(); stopClock() })
		return tab{tb, chromium{ctx}}
	}
	tb.Skip("install Chromium to test the page")
	return tab{}
}

// chromium returns the context for what only that browser is asked to do.
func (p tab) chromium() context.Context { return p.driver.(chromium).ctx }

func (c chromium) navigate(address string) error {
	return chromedp.Do(c.ctx, chromedp.Navigate(address))
}
func (c chromium) clickAt(x, y float64) error { return chromedp.Do(c.ctx, chromedp.MouseClickXY(x, y)) }
func (c chromium) typeKeys(keys string) error { return chromedp.Do(c.ctx, chromedp.KeyEvent(keys)) }

func (c chromium) evaluate(script string) (string, error) {
	return chromedp.Run(c.ctx, chromedp.Evaluate[string](script))
}

func (c chromium) setViewport(width, height int) error {
	return chromedp.Do(c.ctx, chromedp.EmulateViewport(int64(width), int64(height)))
}

// another opens a second tab, which shares the first one's token.
func (p tab) another() tab {
	ctx, closeTab := chromedp.NewContext(p.chromium())
	p.Cleanup(closeTab)
	return tab{p.TB, chromium{ctx}}
}
