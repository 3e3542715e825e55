package server

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func openBrowser(t *testing.T) context.Context {
	t.Helper()
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		path, err := exec.LookPath(name)
		if err != nil {
			continue
		}
		options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WindowSize(1300, 900),
			chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
		if os.Geteuid() == 0 {
			options = append(options, chromedp.NoSandbox)
		}
		ctx, stopClock := context.WithTimeout(t.Context(), 2*time.Minute)
		ctx, stopProcess := chromedp.NewExecAllocator(ctx, options...)
		ctx, closeTab := chromedp.NewContext(ctx)
		t.Cleanup(func() { closeTab(); stopProcess(); stopClock() })
		return ctx
	}
	t.Skip("install Chromium to test the page")
	return nil
}

func TestThePageInABrowser(t *testing.T) {
	ctx := openBrowser(t)
	address, _ := start(t, Config{Token: "secret"})
	do := func(steps ...chromedp.Action[chromedp.Void]) {
		t.Helper()
		if err := chromedp.Do(ctx, steps...); err != nil {
			t.Fatal(err)
		}
	}
	await := func(condition string) {
		t.Helper()
		for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(20 * time.Millisecond) {
			if holds, _ := chromedp.Run(ctx, chromedp.Evaluate[bool]("Boolean("+condition+")")); holds {
				return
			}
			if time.Now().After(deadline) {
				text, _ := chromedp.Run(ctx, chromedp.Evaluate[string]("document.body.innerText"))
				t.Fatalf("never true: %s\n%s", condition, text)
			}
		}
	}
	shows := func(text string) {
		t.Helper()
		await(fmt.Sprintf("document.body.innerText.includes(%q)", text))
	}

	do(chromedp.Navigate(address), chromedp.SendKeys("#token", "secret"+kb.Enter))
	shows("7 vertices · 12 directed edges")
	await("document.querySelector('#top button') && document.querySelector('#lengths button')")

	do(chromedp.SendKeys("#through", "Qu"))
	await("document.querySelector('#names option')?.value === 'Quarry Trading'")
	do(chromedp.SendKeys("#through", "arry Trading"), chromedp.SendKeys("[name=ratio]", "0.9:1"+kb.Enter))
	shows("Cycles 1 to 1 through Quarry Trading")
	shows("TX-1007")
	await("location.search.includes('ratio=0.9') && document.querySelectorAll('#picture .arrow.chosen').length === 4")
	do(chromedp.Click(`#picture [data-vertex="0"] rect`))
	shows("through Harbor Imports")
	do(chromedp.SendKeys("[name=window]", "1h"+kb.Enter))
	shows("No cycle of at most 4 edges meets these conditions")
	do(chromedp.SendKeys("#through", "x"+kb.Enter))
	shows("did you mean")

	do(chromedp.Navigate(address + "/?graph=dense&max_length=3&through=" + url.QueryEscape(markup)))
	shows("Cycles 1 to 1 through " + markup)
	await("document.querySelector('#top button') && !document.querySelector('main img') && document.title !== 'run'")

	do(chromedp.Navigate(address + "/?graph=dense&max_length=3"))
	shows("Cycles 1 to 12")
	do(chromedp.Click("#next"))
	shows("Cycles 13 to 24")
	do(chromedp.SendKeys("#cycles li:first-child button", kb.ArrowDown))
	await("document.querySelector('#cycles li:nth-child(2) [aria-pressed=true]')")
	do(chromedp.Click("#previous"))
	shows("Cycles 1 to 12")
	do(chromedp.EmulateViewport(380, 700))
	await("document.documentElement.scrollWidth <= 380")

	do(chromedp.Navigate(address + "/?graph=dense&max_length=30"))
	shows("cycles so far")
	do(chromedp.Click("#stop"))
	shows("Stopped.")
}
