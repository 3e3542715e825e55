// Package memkv is an ordered key-value store in memory, for the tests of what lies above storage.
package memkv

import "slices"

// Store holds values by key. The zero value is empty.
type Store struct {
	// Keys is in order. A test may read it.
	Keys   []string
	values map[string][]byte
}

// Get returns a key's value, or nil.
func (s *Store) Get(key []byte) ([]byte, error) { return s.values[string(key)], nil }

// Seek returns the first entry at or after a key that has the same first byte, or a nil key.
func (s *Store) Seek(key []byte) (found, value []byte, err error) {
	at, _ := slices.BinarySearch(s.Keys, string(key))
	if at == len(s.Keys) || s.Keys[at][0] != key[0] {
		return nil, nil, nil
	}
	return []byte(s.Keys[at]), s.values[s.Keys[at]], nil
}

// Set stores a copy of the value.
func (s *Store) Set(key, value []byte) error {
	if at, found := slices.BinarySearch(s.Keys, string(key)); !found {
		s.Keys = slices.Insert(s.Keys, at, string(key))
	}
	if s.values == nil {
		s.values = map[string][]byte{}
	}
	s.values[string(key)] = append([]byte{}, value...)
	return nil
}

// Delete removes a key if it is there.
func (s *Store) Delete(key []byte) error {
	if at, found := slices.BinarySearch(s.Keys, string(key)); found {
		s.Keys = slices.Delete(s.Keys, at, at+1)
	}
	delete(s.values, string(key))
	return nil
}
