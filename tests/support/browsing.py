"""Driving a page by what it says."""


def press(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).click()


def follow(page, name):
    press(page, name, "link")


def fill(page, values):
    for label, value in values.items():
        page.get_by_label(label, exact=True).fill(value)
