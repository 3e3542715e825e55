package server

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

// driver moves a browser as a user would. Its keys are characters, or those of package kb.
type driver interface {
	navigate(address string) error
	evaluate(script string) (string, error)
	clickAt(x, y float64) error
	typeKeys(keys string) error
	setViewport(width, height int) error
}

// tab is a page in a browser. Its methods end the test when they fail.
type tab struct {
	testing.TB
	driver
}

func (p tab) check(err error) {
	p.Helper()
	if err != nil {
		p.Fatal(err)
	}
}

// helpers are the shorthands that the tests' scripts may use.
const helpers = `const $ = (s) => document.querySelector(s), $$ = (s) => [...document.querySelectorAll(s)];`

// text returns the value of a script's expression as text.
func (p tab) text(expression string) string {
	text, err := p.evaluate("{" + helpers + "String((" + expression + "))}")
	if err != nil {
		return err.Error()
	}
	return text
}

// await waits for a condition. The deadline only turns one that never holds into a failure.
func (p tab) await(format string, args ...any) {
	p.Helper()
	condition := fmt.Sprintf(format, args...)
	for deadline := time.Now().Add(30 * time.Second); p.text("Boolean("+condition+")") != "true"; time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.Fatalf("never true: %s\n%s\n%s", condition, p.text("location.href"), p.text(`$$("#problem, #results").map((part) => part.innerText).join().replace(/\s+/g, " ")`))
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

// visit does not wait for the page's answers.
func (p tab) visit(address string) {
	p.Helper()
	p.check(p.navigate(address))
}

func (p tab) open(address string) {
	p.Helper()
	p.visit(address)
	p.settle()
}

func (p tab) resize(width, height int) {
	p.Helper()
	p.check(p.setViewport(width, height))
}

// pointAt clicks an element with the mouse, once nothing covers it.
func (p tab) pointAt(selector string) {
	p.Helper()
	p.await(`((e) => {
		e.scrollIntoView({ block: "nearest", inline: "nearest" });
		const { x, y, width, height } = e.getClientRects()[0];
		window.aim = [x + width / 2, y + height / 2];
		return (e.closest(".vertex") ?? e).contains(document.elementFromPoint(...aim));
	})($(%q))`, selector)
	var x, y float64
	must(fmt.Sscan(p.text(`aim.join(" ")`), &x, &y))
	p.check(p.clickAt(x, y))
}

func (p tab) click(selector string) {
	p.Helper()
	p.pointAt(selector)
	p.settle()
}

// enter puts text in place of a field's.
func (p tab) enter(selector, keys string) {
	p.Helper()
	p.await(`$(%q).checkVisibility()`, selector)
	p.text(fmt.Sprintf(`Object.assign($(%q), {value: ""}).focus(), $(%[1]q).dispatchEvent(new Event("input"))`, selector))
	p.press(keys)
}

// press sends keys to whatever has the focus.
func (p tab) press(keys string) {
	p.Helper()
	p.check(p.typeKeys(keys))
}

func (p tab) choose(selector, value string) {
	p.Helper()
	p.text(fmt.Sprintf(`Object.assign($(%q), {value: %q}).dispatchEvent(new Event("change", {bubbles: true}))`, selector, value))
	p.settle()
}

// catchCopies has what the page copies go to window.copied.
func (p tab) catchCopies() {
	p.text(`navigator.clipboard.writeText = async (text) => { window.copied = text; }`)
}

// catchFiles has the text of what the page saves go to window.saved.
func (p tab) catchFiles() {
	p.text(`window.saved = "", URL.createObjectURL = (file) => void file.text().then((text) => { window.saved = text; }),
		HTMLAnchorElement.prototype.click = () => {}`)
}

// download clicks a button, and returns the text of the file that it saves.
func (p tab) download(selector string) string {
	p.Helper()
	p.catchFiles()
	p.click(selector)
	p.await(`window.saved`)
	return p.text(`window.saved`)
}

func (p tab) expectDownload(selector, start string) {
	p.Helper()
	if got := p.download(selector); !strings.HasPrefix(got, start) {
		p.Errorf("%s saves\n%s\nwant\n%s", selector, got, start)
	}
}
