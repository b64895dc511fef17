# The preset `spam`: rules against waves that change their keys and addresses. It adds to the preset
# `default`. docs/spam.md says what it stops, and what it does not.

# A wave comes from many keys. A bot, or someone who uploads their history, has one and pays once.
- name: copies
  type: event
  kinds: &notes [1, 42, 1111]
  per: content
  cost: authors
  rate: 10/hour
  burst: 5
  message: too many keys have posted this text (copies)

# Honest people share a link more often than a text.
- name: links
  type: event
  kinds: *notes
  per: link
  cost: authors
  rate: 60/hour
  burst: 10
  message: too many keys have posted this link (links)

# The keys that those two rules have let in may repeat themselves, but no faster than a bot does.
- { name: repeats, type: event, kinds: *notes, max_age: 3d, per: content, rate: 6/min, burst: 15 }
- { name: link-repeats, type: event, kinds: *notes, max_age: 3d, per: link, rate: 10/min, burst: 20 }

# Mentions, replies and direct messages. When an inbox runs short, its heaviest senders go first.
- name: inbox
  type: event
  kinds: [1, 4, 42, 1059, 1111]
  max_age: 3d
  per: tag.p
  share: ip
  rate: 60/min
  burst: 100
  message: too many events for this recipient (inbox)
