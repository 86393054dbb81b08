package shard

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
)

// A saved tally is a row of varints: the part, the number of parts, and then
// each state as its length and its words. A SHA-256 hash of the job's
// description and these bytes ends it.

// Save sets the Tally from the states of a part. The description of the job
// keeps other jobs from merging them.
func (s *Share) Save(job string, states [][]uint64) {
	data := binary.AppendUvarint(binary.AppendUvarint(nil, uint64(s.Part)), uint64(s.Parts))
	for _, state := range states {
		data = binary.AppendUvarint(data, uint64(len(state)))
		for _, word := range state {
			data = binary.AppendUvarint(data, word)
		}
	}
	s.Tally = append(data, seal(job, data)...)
}

// Merge calls add with the states of each part. It fails unless the tallies
// are intact, are of this job, and hold every part once.
func (s *Share) Merge(job string, add func(states [][]uint64) error) error {
	if len(s.Tallies) == 0 {
		return errors.New("there are no tallies to merge")
	}
	seen := make([]bool, len(s.Tallies))
	for i, tally := range s.Tallies {
		words, ok := open(job, tally)
		states, whole := split(words[min(2, len(words)):])
		if !ok || !whole || len(words) < 2 {
			return fmt.Errorf("tally %d is damaged, or belongs to another simulation", i)
		}
		part, parts := words[0], words[1]
		if parts != uint64(len(seen)) || part >= parts {
			return fmt.Errorf("the simulation has %d parts, but there are %d tallies", parts, len(seen))
		}
		if seen[part] {
			return fmt.Errorf("part %d is there twice", part)
		}
		seen[part] = true
		if err := add(states); err != nil {
			return fmt.Errorf("part %d: %w", part, err)
		}
	}
	return nil
}

func seal(job string, data []byte) []byte {
	hash := sha256.New()
	hash.Write([]byte(job))
	hash.Write(data)
	return hash.Sum(nil)
}

// open checks a tally's seal and returns its words.
func open(job string, tally []byte) (words []uint64, ok bool) {
	end := len(tally) - sha256.Size
	if end < 0 || !bytes.Equal(seal(job, tally[:end]), tally[end:]) {
		return nil, false
	}
	for data := tally[:end]; len(data) > 0; {
		word, n := binary.Uvarint(data)
		if n <= 0 {
			return nil, false
		}
		words, data = append(words, word), data[n:]
	}
	return words, true
}

// split cuts words into states, each of which follows its length.
func split(words []uint64) (states [][]uint64, ok bool) {
	for len(words) > 0 {
		if words[0] >= uint64(len(words)) {
			return nil, false
		}
		end := 1 + words[0]
		states, words = append(states, words[1:end]), words[end:]
	}
	return states, true
}
