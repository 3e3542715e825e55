package server

import "net/url"

// In these paths, everything must have room and stand in its place.
var layoutPaths = map[string]func(p tab, address string){
	"a statement's headers stand over their columns": func(p tab, address string) {
		p.open(address + "/?graph=bank&vertex=0")
		p.await(`$$("#vertex-edges th").length === 4 && $$("#vertex-edges th").every((header, i) =>
			header.getBoundingClientRect().x === $("#vertex-edges tbody tr").cells[i].getBoundingClientRect().x)`)
		p.click("#vertex-edges .unfold")
		p.shows("#vertex-edges .properties", "key t1", "reference invoice 1")
	},
	"names that would read alike stay whole": func(p tab, address string) {
		p.resize(1024, 768)
		p.open(address + "/?graph=bank&" + url.Values{"vertex": alikeNames[:1]}.Encode())
		for _, name := range alikeNames {
			p.shows("#list li", name)
			p.shows("#detail", name)
			p.await(`$$("#picture .vertex text:not(.crowded)").some((text) => text.textContent === %q)`, name)
		}
		p.shows("#vertex-edges", alikeNames[1:]...)
	},
	"a name is whole where there is room": func(p tab, _ string) {
		p.click("[data-view=vertices]")
		p.shows("#ranking", wallet)
		p.resize(800, 800)
		p.shows("#ranking", "0x96fc45…6dc894")
	},
	"whole names and exact values are everywhere": func(p tab, address string) {
		p.resize(1280, 720)
		p.open(address + "/?graph=coins&view=pack&weight=amount&ring=2&vertex=" + wallet)
		p.shows("#total", "315 × 10¹⁸")
		p.click("#exact")
		p.shows("#total", "315000000000005000002")
		p.await(`$$("#picture text:not(.crowded)").some((text) => text.textContent === %q)`, wallet)
		for _, state := range []string{"coins&vertex=b", "bank&" + url.Values{"vertex": alikeNames[:1]}.Encode()} {
			p.open(address + "/?exact=true&graph=" + state)
			if beyond := p.text(`$$("#vertex, #vertex .wide").map((part) => part.scrollWidth - part.clientWidth)`); beyond != "0,0" {
				p.Errorf("%s: the panel and its table overflow by %s pixels", state, beyond)
			}
		}
	},
	"the panel covers nothing, and opens in sight": func(p tab, address string) {
		for _, width := range []int{600, 1024, 1240, 1280} {
			p.resize(width, 720)
			p.open(address + "/?graph=coins&vertex=a")
			p.await(`$$("#picture, #browse").every((part) => ((a, b) => a.right <= b.left || a.bottom <= b.top)(
				part.getBoundingClientRect(), $("#vertex").getBoundingClientRect()))`)
			p.open(address + "/?graph=dense&max_length=2&view=vertices")
			p.click("#ranking tbody tr:last-child button")
			p.await(`((name) => name.top >= 0 && name.bottom <= innerHeight + 1)($("#vertex-name").getBoundingClientRect())`)
		}
	},
}
