"""What the page's scripts say, by the keys that they use."""

from zos_web.i18n import N_

TEXTS = {
    "tooMany": N_("The editor holds at most {limit} events."),
    "badName": N_("“{name}” cannot be a name. Use one word of letters, digits, _ and -, which starts with a letter."),
    "takenName": N_("The name “{name}” is taken. If you have just freed it, save first."),
    "cycle": N_("An event cannot be among its own causes."),
    "gone": N_("This logic names an event that has been deleted."),
    "oneInput": N_("NOT has only one input."),
    "alreadyThere": N_("“{title}” is already an input of this gate."),
    "reused": N_("“{title}” is now used here too: it is one and the same event."),
    "reusedMany": N_("Lines taken as events that the model already has: {count}."),
    "atTheTop": N_("This node is already at the top."),
    "nothingBefore": N_("No node stands before this one to take it as a cause."),
    "inUse": N_("“{title}” cannot be deleted, because it is used here:"),
    "keptAside": N_("Out of the tree but still in the model: {title}. It is used here:"),
    "copyOf": N_("{title} (copy)"),
    "copied": N_(
        "This is a copy, with its own independent events and in no common-cause group. For the same event, press "
        "Ctrl+Shift+V."
    ),
    "noInputs": N_(
        "“{title}” has its own figure, so it cannot have causes too. Clear its evidence, or put it under a new gate."
    ),
    "usedAsPrecondition": N_("“{title}” cannot have causes, because it is used as a precondition here:"),
    "network": N_("This event is given by a link table. Edit that in the side panel."),
    "pathsToFormula": N_("The path table is now written as a formula."),
    "group": N_("Group"),
    "preconditions": N_("Precondition"),
    "events": N_("Event"),
    "outcomes": N_("Outcome"),
    "initiator": N_("Initiator"),
    "group_and": N_("All of these"),
    "group_or": N_("Any of these"),
    "group_xor": N_("An odd number of these"),
    "group_not": N_("This does not happen"),
    "group_atleast": N_("At least {k} of these"),
    "group_exactly": N_("Exactly {k} of these"),
    "always": N_("A certain event"),
    "never": N_("An impossible event"),
    "sign_and": N_("AND"),
    "sign_or": N_("OR"),
    "sign_not": N_("NOT"),
    "sign_xor": N_("XOR"),
    "sign_network": N_("net"),
    "faulty": N_("check what is typed"),
    "noCauses": N_("no causes yet"),
    "noEvidence": N_("no figure yet"),
    "stale": N_("out of date"),
    "hard": N_("needs a full computation"),
    "lackingBelow": N_("waits for its causes"),
    "bounds": N_("bounds; {unit}"),
    "repeated": N_("Used in several places: {count}"),
    "inEventTree": N_("in an event tree"),
    "isEnd": N_("with the sequences of event trees"),
    "unused": N_("in no tree"),
    "fold": N_("Fold or unfold"),
    "addCause": N_("Add a cause"),
    "menu": N_("Actions"),
    "offline": N_(
        "The server does not answer. Go on working: your edits stay in this browser, and can be saved when it is back."
    ),
    "signedOut": N_("Your sign-in has expired. Your edits stay in this browser, and come back when you sign in."),
    "signIn": N_("Sign in again"),
    "refused": N_("The server refused: {reason}"),
    "invalid": N_("The figures cannot be updated."),
    "notSaved": N_("Not saved."),
    "supposing": N_("The figures suppose that this never happens: {titles}. The model is not changed."),
    "stopSupposing": N_("Back to the model's figures"),
    "overtaken": N_(
        "Revision {number} has been saved meanwhile, and is not shown here. Saving joins your edits to it."
    ),
    "addUnknown": N_("Add as new preconditions: {names}"),
    "allKnown": N_("Every precondition has its evidence."),
    "onClipboard": N_("Copied. Select a gate: Ctrl+V pastes a copy, and Ctrl+Shift+V the same event."),
    "lifted": N_("Select the gate to move it to, and press Ctrl+V."),
    "nothingCopied": N_("Copy a node first."),
    "pastedOutline": N_("The list is now a tree. Check its gates: each is OR unless its line ends in [AND] or [2/3]."),
    "notFound": N_("not found"),
    "tooWide": N_(
        "Nothing is pasted: there are more columns than in the table. They go: description, figure, what it "
        "counts, source."
    ),
    "tooLong": N_("Nothing is pasted: there are {count} rows, and only {room} from here down."),
    "tooManyLines": N_("Nothing is pasted: at most {limit} lines can be pasted at a time."),
    "ambiguous": N_("Nothing is pasted: “{title}” does not name exactly one precondition, or stands in two rows."),
    "pastedRows": N_("Rows pasted: {count}. New preconditions among them: {added}."),
    "skippedHeading": N_("The first row was taken for a heading."),
    "restored": N_("Your unsaved edits of {time} are restored."),
    "discard": N_("Discard them"),
    "discardSure": N_("Discard all unsaved edits?"),
    "notKept": N_("This browser cannot keep your unsaved edits. Save before you leave the page."),
    "saving": N_("Saving…"),
    "unsaved": N_("Unsaved edits"),
    "saved": N_("Saved as revision {number}"),
    "merged": N_("Your edits are joined to those that were saved meanwhile."),
    "keptInUse": N_("Not deleted, because the other edits use it: {titles}."),
    "clashes": N_(
        "The model is now at revision {number}, saved by {author}. Your other edits join it by themselves. Choose"
        " what to keep of these; their version stays in the revisions either way."
    ),
    "incomplete": N_("Saved. To be computed, these still need their causes or figures:"),
    "yes": N_("yes"),
    "no": N_("no"),
    "noHarm": N_("No harm"),
    "noStart": N_("No start"),
    "newTree": N_("Event tree {number}"),
    "spot_start": N_("Start of the event tree"),
    "spot_barrier": N_("Barrier of the event tree"),
    "spot_branch": N_("The way up to here"),
    "spot_end": N_("Sequence {number}"),
    "lackingOnTheWay": N_("waits for figures"),
    "branchChance": N_("The chance of this branch, given the way to its fork: {chance}"),
    "splitBy": N_("Split here by “{title}”"),
    "splitEnd": N_("Split row {number} by a barrier"),
    "splitAll": N_("Split every sequence by a barrier"),
    "pickStart": N_("What starts the tree?"),
    "pickStartHelp": N_("Usually an event with a frequency, such as a leak. It may have a tree of causes."),
    "pickBarrier": N_("What decides how it goes on?"),
    "pickBarrierHelp": N_("Word it so that the answer is “yes” or “no”: “The gas ignites”, “The alarm fails”."),
    "pickEnd": N_("Where does this branch end?"),
    "pickEndHelp": N_("Several branches may end in one outcome."),
    "createNew": N_("Create “{title}”"),
    "alreadyOnTheWay": N_("This barrier is already on that way."),
    "tooManySequences": N_("A model has at most {most} sequences, each with at most {steps} barriers."),
    "columnGone": N_("“{title}” is out of this tree. Only its branches “{answer}” are kept."),
    "treeGone": N_("The event tree “{title}” is deleted. Ctrl+Z brings it back."),
    "startGone": N_("The event tree “{tree}” now has no start."),
    "barrierGone": N_("In the event tree “{tree}”, only the branches where “{title}” does not happen are kept."),
    "endGone": N_("In the event tree “{tree}”, the sequences that ended in “{title}” now end in no harm."),
    "advice_outcome": N_("Name the outcome that you fear."),
    "advice_causes": N_(
        "List what leads to it. Enter starts the next cause, and Tab makes it a cause of the one before."
    ),
    "advice_evidence": N_(
        "Check each gate (AND or OR), and give each cause its figure, in the side panel or in the table."
    ),
    "advice_losses": N_("The model can be computed. To get its risk and premium too, say what an outcome costs."),
    "advice_protections": N_(
        "Say what you could buy or do, and the result tells what each is worth. You may skip this."
    ),
    "advice_cover": N_("Give the terms of insurance, and the result tells the premium. You may skip this."),
    "advice_result": N_("The model is ready to compute."),
}

# The symbols that the page's help explains.
LEGEND = {
    "or": N_("OR: any one cause is enough"),
    "and": N_("AND: all the causes are needed"),
    "basic": N_("A precondition with its figure"),
    "undeveloped": N_("No figure and no causes yet"),
    "transfer": N_("Transfer: the branch is drawn elsewhere"),
}
