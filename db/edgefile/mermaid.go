package edgefile

func isMermaid(clues) bool { return false }

func (f *file) readMermaid(*lineReader) error {
	return f.fault(ErrBadFile, 0, "this format is not read")
}
