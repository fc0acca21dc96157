"""Many indexes as one collection. A *shard* is one of them.

| Module | Job |
|---|---|
| `shard` | what is known of one without opening it, and the few that are kept open |
| `asking` | put a question to every shard, on threads or on the caller's workers |
| `merging` | make one answer of theirs |
| `names` | a catalog that reads each name from its shard |
| `folder` | the engine of them all: open, query and save a folder |
| `building`, `spool` | build a folder, and go on with a build that was stopped |
"""
