package edgefile

func isJSONDocument(clues) bool { return false }

func (f *file) readJSONDocument(*lineReader) error {
	return f.fault(ErrBadFile, 0, "this format is not read")
}
