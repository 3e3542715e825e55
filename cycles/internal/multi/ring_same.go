package multi

import "slices"

// eachLabel is eachTable under the rule that all links have one label. It takes the labels of the
// shortest list in turn, with only their links in the lists.
func (s *solver) eachLabel(use func() bool) bool {
	all := s.lists
	defer func() { s.lists = all }()
	shortest := slices.MinFunc(all, func(a, b []Link) int { return len(a) - len(b) })
	s.labels = s.labels[:0]
	for i := range shortest {
		s.labels = append(s.labels, shortest[i].Label)
	}
	slices.Sort(s.labels)
	for _, label := range slices.Compact(s.labels) {
		if !s.halted() && s.keepLabel(all, label) && !s.eachTableOfLists(use) {
			return false
		}
	}
	return true
}

// keepLabel sets the lists to the links that have a label, and reports whether each has any.
func (s *solver) keepLabel(all [][]Link, label uint32) bool {
	for len(s.rooms) < len(all) {
		s.rooms = append(s.rooms, nil)
	}
	s.labelled = s.labelled[:0]
	for i, list := range all {
		if len(list) > 1 || list[0].Label != label {
			s.rooms[i] = appendLabelled(s.rooms[i][:0], list, label)
			list = s.rooms[i]
		}
		if len(list) == 0 {
			return false
		}
		s.labelled = append(s.labelled, list)
	}
	s.lists = s.labelled
	return true
}

func appendLabelled(dst, links []Link, label uint32) []Link {
	for i := range links {
		if links[i].Label == label {
			dst = append(dst, links[i])
		}
	}
	return dst
}
