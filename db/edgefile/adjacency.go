package edgefile

func isAdjacencyList(clues) bool { return false }

func (f *file) readAdjacencyList(*lineReader) error {
	return f.fault(ErrBadFile, 0, "this format is not read")
}
