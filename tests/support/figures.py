"""Reading what a picture says."""


def texts_in(figure):
    found = figure.findobj(lambda each: hasattr(each, "get_text"))
    return " ".join(" ".join(each.get_text().split()) for each in found)
