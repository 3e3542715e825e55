package server

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/chromedp/chromedp/kb"
)

// sight is all that a page shows, but for where it is scrolled and zoomed.
const sight = `[document.title, document.body.innerText.replace($("#picture").innerText, ""),
	...$$("input, select").filter((field) => field.checkVisibility()).map((field) => [field.name || field.id, field.type === "checkbox" ? field.checked : field.value]),
	...$$("button").filter((button) => button.checkVisibility()).map((button) => [button.textContent, button.disabled, button.ariaCurrent, button.ariaDisabled]),
	...$$("#picture :is(.vertex, .arrow, .caption)").filter(() => $("#picture").checkVisibility()).map((shape) => [
		shape.querySelector("title")?.textContent ?? shape.textContent, [...shape.classList].filter((name) => name !== "crowded").sort(), shape.style.getPropertyValue("--fill")]),
].join("\n")`

// wanderings are the controls that change the address. One kind is drawn first, so that a long list does not crowd out the others.
var wanderings = []string{
	"#views button", "#views button", "#list .entry", "#pager button", "button.chip", "#extra button", "#tools button", "#detail .link:not(.unfold)", "#added button",
	"#picture .vertex rect", "#ranking button", "#about button", "#newest", "#close-vertex", "#vertex-actions button:not(#copy-name)", "#vertex .bar",
	"#vertex-edges th button", "#vertex-edges .counterparty button", "#vertex-edges .row button:not(.download)", "#results input", "#exact", "#switches input",
}

var typings = [][2]string{
	{"#find-name", "0"}, {"#find-name", "7"}, {"#find-name", "new"}, {"#find-name", "nobody"}, {"[name=through]", "3"}, {"[name=through]", ""}, {"[name=avoid]", ""},
	{"[name=from]", "5"}, {"[name=to]", "0"}, {"[name=max_length]", "3"}, {"[name=min_length]", ""}, {"[name=window]", "1h"}, {"[name=window]", ""},
	{"[name=where]", "amount >"}, {"[name=where]", ""}, {"[name=same]", "token"},
}

// wander takes seeded steps. After each, the page must look as a fresh load of its address does.
func wander(p tab, address string) {
	fresh := p.another()
	p.resize(1400, 900)
	fresh.resize(1400, 900)
	for seed := range uint64(4) {
		rng, steps := rand.New(rand.NewPCG(seed, 44)), []string{}
		p.open(address + "/?graph=bank&max_length=4&chronological=true&distinct=true&min_length=2")
		for len(steps) < 50 {
			step := p.stepAtRandom(rng, len(steps))
			if step == "" {
				continue
			}
			steps = append(steps, step)
			p.settle()
			fresh.open(p.text("location.href"))
			if got, want := strings.Split(p.text(sight), "\n"), strings.Split(fresh.text(sight), "\n"); strings.Join(got, "") != strings.Join(want, "") {
				at := 0
				for at < min(len(got), len(want)) && got[at] == want[at] {
					at++
				}
				p.Errorf("seed %d, after %q\nat %s the page has\n%q\nand a fresh one\n%q", seed, steps, p.text("location.href"),
					got[at:min(at+8, len(got))], want[at:min(at+8, len(want))])
				break
			}
		}
	}
}

// stepAtRandom returns what it has done, or nothing if the page has no such control now.
func (p tab) stepAtRandom(rng *rand.Rand, taken int) string {
	const usable = `$$(%q).filter((e) => e.checkVisibility() && !e.disabled && !e.closest("[inert]"))`
	count := func(selector string) int { return must(strconv.Atoi(p.text(fmt.Sprintf(usable+".length", selector)))) }
	switch draw := rng.IntN(len(wanderings) + 6); {
	case draw < len(wanderings) && count(wanderings[draw]) > 0:
		at := rng.IntN(count(wanderings[draw]))
		p.text(fmt.Sprintf(usable+`[%d].dispatchEvent(new MouseEvent("click", { bubbles: true }))`, wanderings[draw], at))
		return fmt.Sprint(wanderings[draw], " ", at)
	case draw == len(wanderings) && count("#color") > 0:
		p.choose("#color", []string{"", "fraud", "balance"}[rng.IntN(3)])
		return "color"
	case draw == len(wanderings)+1 && taken > 5 && p.text(`navigation.canGoBack && navigation.entries()[navigation.currentEntry.index - 1].sameDocument`) == "true":
		before := p.text("navigation.currentEntry.key")
		p.text(`window.isBack = false, addEventListener("popstate", () => { window.isBack = true; }), history.back()`)
		p.await("isBack && navigation.currentEntry.key !== %q", before)
		return "back"
	case draw > len(wanderings)+1:
		if typing := typings[rng.IntN(len(typings))]; count(typing[0]) > 0 {
			p.enter(typing[0], typing[1]+kb.Enter)
			return typing[0] + " " + typing[1]
		}
	}
	return ""
}
