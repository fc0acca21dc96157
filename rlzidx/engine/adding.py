"""Build from genomes and indexes together, and append either to a collection."""

from itertools import pairwise

import numpy as np

from rlzidx.construction import jobs
from rlzidx.engine import merging
from rlzidx.engine.base import Engine
from rlzidx.engine.doubles import warn_of_doubles, warn_of_namesakes, warn_of_repeated_sequences
from rlzidx.engine.editing import as_single, chosen_samples, in_place_of, selected
from rlzidx.engine.inputs import Input, warn_of_idle_options
from rlzidx.engine.pooling import warn_of_pooled_genomes
from rlzidx.engine.shards.folder import Shards
from rlzidx.engine.shards.shard import Shard
from rlzidx.engine.single import Single
from rlzidx.errors import InputError
from rlzidx.io.sample_lists import SampleList
from rlzidx.io.sources import Source, names_of_sources
from rlzidx.runtime.paths import FilePath
from rlzidx.storage import shard_list
from rlzidx.storage.catalog import joining
from rlzidx.storage.catalog.grouping import Grouping
from rlzidx.storage.catalog.joining import Rule, is_lone_input
from rlzidx.storage.catalog.name_warnings import warn_of_forgotten_pattern, warn_of_regrouped
from rlzidx.storage.catalog.naming import Naming
from rlzidx.storage.texts import Texts


def built(
    inputs: list[Input],
    reference: FilePath | None,
    options: jobs.Options,
    only: SampleList | None,
    exclude: SampleList | None,
) -> Single:
    warn_of_idle_options(inputs, options)
    if len(inputs) > 1 or isinstance(inputs[0], Engine):
        if reference is not None:
            raise InputError("`reference` cannot go with an index among the inputs")
        options = options._replace(samples=options.samples or "file", is_part=True)
    engines = [
        own if isinstance(own, Engine) else _indexed(own, reference, options) for own in inputs
    ]
    if only is not None or exclude is not None:
        engines = _chosen(engines, only, exclude)
    if len(engines) == 1 and isinstance(engine := engines[0], Single) and engine.origin is None:
        return engine
    warn_of_namesakes([name for engine in engines for name in engine.catalog.samples])
    return merging.merged(engines, options.threads, options.progress)


def _indexed(sources: list[Source], reference: FilePath | None, options: jobs.Options) -> Single:
    warn_of_pooled_genomes(engine := Single(jobs.from_files(sources, reference, options)))
    return engine


def _chosen(
    engines: list[Engine], only: SampleList | None, exclude: SampleList | None
) -> list[Engine]:
    names = joining.grouping_of(engine.catalog for engine in engines).samples.strings()
    chosen = chosen_samples(names, only, exclude)
    firsts = np.cumsum([0, *(engine.sample_count for engine in engines)])
    parts = zip(engines, firsts, pairwise(np.searchsorted(chosen, firsts)), strict=False)
    return [
        selected(own, chosen[low:high] - first) for own, first, (low, high) in parts if low < high
    ]


def appended(
    old: Engine, inputs: list[Input], options: jobs.Options, skips: bool, replaces: bool
) -> Engine:
    merging.check_editable(old)
    warn_of_idle_options(inputs, options)
    sources = inputs[0] if len(inputs) == 1 and isinstance(inputs[0], list) else None
    if isinstance(old, Single) and sources and not (old.catalog.is_pinned or skips or replaces):
        return _with_more_files(old, sources, options)
    if sources and options.naming.name is None:
        warn_of_forgotten_pattern(old.catalog)
    if isinstance(old, Single) and sources and len(sources) > 1 and options.samples is None:
        old = _as_one_file(old)
    rule = Rule.of(old.catalog)
    if options.samples or options.naming.sample:
        pattern = options.naming.sample and options.naming.sample.pattern
        rule = Rule(options.samples or rule.mode, pattern or rule.sample_regexp)
    new = _newcomers(old, inputs, options, rule, skips, replaces)
    if new is None:
        return old
    rest = _without(old, set(new.catalog.samples if replaces else ()))
    if rest is not None:
        warn_of_doubles(rest, new)
    if isinstance(old, Shards):
        assert rest is None or isinstance(rest, Shards)
        return _with_more_shards(old, rest, as_single(new, options.threads), rule, options)
    if isinstance(rest, Single):
        return in_place_of(old, _extended(rest, new, rule, options))
    engines = [new] if rest is None else [rest, new]
    return in_place_of(old, merging.merged(engines, options.threads, options.progress))


def _with_more_files(old: Single, sources: list[Source], options: jobs.Options) -> Single:
    """The samples are worked out again from all inputs, as by a build of them."""
    whole, count = (
        Single(jobs.appended(old.store(options.threads), sources, options)),
        len(old.lengths),
    )
    warn_of_pooled_genomes(whole, count)
    warn_of_repeated_sequences(whole, count)
    if (first := whole.sample_numbers[:count].max() + 1) < whole.sample_count:
        before, after = np.split(np.arange(whole.sample_count), [first])
        warn_of_doubles(selected(whole, before), selected(whole, after))
    return in_place_of(old, whole)


def _as_one_file(old: Single) -> Single:
    """Beside several more files, the lone file of an index is one sample, as in a build of all."""
    catalog = old.catalog
    if not is_lone_input(catalog) or catalog.sample_regexp or not catalog.provenances()[0].parts:
        return old
    stem = catalog.provenances()[0].stem
    if catalog.samples != [stem]:
        warn_of_regrouped(stem, Rule.of(catalog).mode or "record")
    grouping = Grouping(Texts([stem]), np.zeros(len(catalog), np.int64))
    return in_place_of(old, merging.regrouped(old, grouping, Rule()))


def _newcomers(
    old: Engine, inputs: list[Input], options: jobs.Options, rule: Rule, skips: bool, replaces: bool
) -> Engine | None:
    """The samples to add, under the names that they are to have."""
    naming = options.naming._replace(sample=Naming.checked(None, rule.sample_regexp).sample)
    options = options._replace(samples=rule.mode or "file", naming=naming, is_part=True)
    skipped, engines = set(old.catalog.samples if skips else ()), []
    for own in inputs:
        if isinstance(own, Engine):
            engine = own
        elif options.samples == "file" and naming.sample is None:
            names = names_of_sources(own, old.catalog.samples, skips or replaces)
            if not (unread := [source for source in own if names[source.named_as] not in skipped]):
                continue
            engine = single = _indexed(unread, None, options)
            wanted = list(dict.fromkeys(names[source.named_as] for source in unread))
            if len(wanted) == single.sample_count:  # A pipe may turn out to be an archive.
                engine = merging.with_samples(single, wanted)
        else:
            engine = _indexed(own, None, options)
        if (fresh := _without(engine, skipped)) is not None:
            engines.append(fresh)
    if len(engines) > 1:
        warn_of_namesakes([name for engine in engines for name in engine.catalog.samples])
        return merging.merged(engines, options.threads, options.progress)
    return engines[0] if engines else None


def _without(engine: Engine, samples: set[str]) -> Engine | None:
    numbers = [n for n, name in enumerate(engine.catalog.samples) if name not in samples]
    return selected(engine, np.array(numbers)) if numbers else None


def _extended(old: Single, new: Engine, rule: Rule, options: jobs.Options) -> Single:
    # Where headers name the samples, a sample's sequences may come in several appends.
    joins = rule.mode == "pansn" or rule.sample_regexp is not None
    names = merging.joined_names([old.catalog, new.catalog], rule, joins)
    return merging.extended(old, new, names, options.threads, options.progress)


def _with_more_shards(
    old: Shards, rest: Shards | None, new: Single, rule: Rule, options: jobs.Options
) -> Shards:
    """The last shard is filled up first."""
    shards = [] if rest is None else rest.shards.copy()
    size = old.folder.listed.shard_size or max(len(shard.samples) for shard in old.shards)
    if rest is not None:
        names = joining.grouping_of([rest.catalog, new.catalog]).samples[rest.sample_count :]
        new = merging.with_samples(new, names.strings())
    numbers = np.arange(new.sample_count)
    room = max(0, size - len(shards[-1].samples)) if shards else 0
    if room:
        last, first = shards.pop(), selected(new, numbers[:room])
        grown = _extended(last.own_index(options.threads), first, rule, options)
        if last.is_packed:
            grown = Single(grown.sections_as(True, options.threads))
        shards.append(Shard.of_engine(last.file, grown))
    file = old.shards[-1].file
    for start in range(room, new.sample_count, size):
        file = shard_list.name_after(file)
        shards.append(Shard.of_engine(file, new).selected(numbers[start : start + size]))
    return old.with_shards(shards)
