# The preset `spam`: rules against waves that change their keys and addresses. It adds to the preset
# `default`. docs/spam.md says what it stops, and what it does not.

# A wave comes from many keys. A bot has one key, which counts once for each four notes.
- name: copies
  type: event
  kinds: &notes [1, 42, 1111]
  max_age: 3d
  per: content
  cost: authors
  repeats: 3
  rate: 30/hour
  burst: 5
  message: this text was posted too often (copies)

# Honest people share a link more often than a text.
- name: links
  type: event
  kinds: *notes
  max_age: 3d
  per: link
  cost: authors
  repeats: 3
  rate: 60/hour
  burst: 10
  message: this link was posted too often (links)

# Someone who uploads their history may repeat themselves freely. A backdated wave is still stopped.
- name: old-copies
  type: event
  kinds: *notes
  min_age: 3d
  per: content
  cost: authors
  rate: 30/hour
  burst: 5
  message: too many keys have posted this text (old-copies)
- name: old-links
  type: event
  kinds: *notes
  min_age: 3d
  per: link
  cost: authors
  rate: 60/hour
  burst: 10
  message: too many keys have posted this link (old-links)

# Mentions, replies and direct messages. When an inbox runs short, its heaviest senders are refused first.
- name: inbox
  type: event
  kinds: [1, 4, 42, 1059, 1111]
  max_age: 3d
  per: tag.p
  share: ip
  rate: 60/min
  burst: 100
  message: too many events for this recipient (inbox)
