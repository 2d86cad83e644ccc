"""The errors that a user can do something about."""

from dataclasses import dataclass


class DataError(ValueError):
    """The input is at fault. The message gives the cause and the remedy."""


@dataclass(frozen=True)
class Answer:
    """One way to settle a question, with a preview of what it leads to."""

    value: str
    label: str
    preview: str = ""


class ChoiceNeededError(DataError):
    """A file can be read in more than one way. `option` names the argument that settles it."""

    def __init__(self, question: str, option: str, answers: list[Answer]) -> None:
        self.question = question
        self.option = option
        self.answers = tuple(answers)
        flag = "--" + option.replace("_", "-")
        lines = [
            f"  {flag} {_quoted(answer.value)}: {answer.label}"
            + (f" ({answer.preview})" if answer.preview else "")
            for answer in answers
        ]
        super().__init__("\n".join([f"{question} Settle it with one of:", *lines]))


def _quoted(value: str) -> str:
    return value if value.replace("-", "").isalnum() else f'"{value}"'
