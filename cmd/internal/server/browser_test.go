package server

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// tab is a page in Chromium. Its methods end the test when they fail.
type tab struct {
	testing.TB
	ctx context.Context
}

func openBrowser(tb testing.TB) tab {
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
		ctx, stopClock := context.WithTimeout(tb.Context(), 5*time.Minute)
		ctx, stopProcess := chromedp.NewExecAllocator(ctx, options...)
		ctx, closeTab := chromedp.NewContext(ctx)
		tb.Cleanup(func() { closeTab(); stopProcess(); stopClock() })
		return tab{tb, ctx}
	}
	tb.Skip("install Chromium to test the page")
	return tab{}
}

func (p tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	if err := chromedp.Do(p.ctx, steps...); err != nil {
		p.Fatal(err)
	}
}

// helpers are the shorthands that the tests' scripts may use.
const helpers = `const $ = (s) => document.querySelector(s), $$ = (s) => [...document.querySelectorAll(s)];`

// text returns the value of a script's expression as text.
func (p tab) text(expression string) string {
	text, err := chromedp.Run(p.ctx, chromedp.Evaluate[string]("{"+helpers+"String("+expression+")}"))
	if err != nil {
		return err.Error()
	}
	return text
}

// await waits for a condition. The deadline only turns one that never holds into a failure.
func (p tab) await(format string, args ...any) {
	p.Helper()
	condition := fmt.Sprintf(format, args...)
	for deadline := time.Now().Add(30 * time.Second); p.text("Boolean("+condition+")") != "true"; time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.Fatalf("never true: %s\n%s\n%s", condition, p.text("location.href"), p.text("document.body.innerText"))
		}
	}
}

// shows waits for an element to show each text.
func (p tab) shows(selector string, texts ...string) {
	p.Helper()
	for _, text := range texts {
		p.await(`$(%q).checkVisibility() && $(%[1]q).innerText.replace(/\s+/g, " ").includes(%q)`, selector, text)
	}
}

func (p tab) settle() {
	p.Helper()
	p.await(`document.body.ariaBusy === "false"`)
}

func (p tab) open(address string) {
	p.Helper()
	p.do(chromedp.Navigate(address))
	p.settle()
}

func (p tab) click(selector string) {
	p.Helper()
	p.await(`$(%q).checkVisibility()`, selector)
	p.do(chromedp.Click(chromedp.CSS(selector)))
	p.settle()
}

// enter puts text in place of a field's.
func (p tab) enter(selector, keys string) {
	p.Helper()
	p.text(fmt.Sprintf(`$(%q).value = ""`, selector))
	p.do(chromedp.SendKeys(chromedp.CSS(selector), keys))
}

// press sends keys to whatever has the focus.
func (p tab) press(keys string) {
	p.Helper()
	p.do(chromedp.KeyEvent(keys))
}

func (p tab) choose(selector, value string) {
	p.Helper()
	p.text(fmt.Sprintf(`Object.assign($(%q), {value: %q}).dispatchEvent(new Event("change", {bubbles: true}))`, selector, value))
	p.settle()
}
