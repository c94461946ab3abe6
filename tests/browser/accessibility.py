from axe_playwright_python.sync_playwright import Axe

WIDTHS = {"phone": 375, "desktop": 1280}
_AXE = Axe()
# Preloading would copy the style sheets into the page, which the content security policy blocks.
_RUN = """() => axe.run(document, {resultTypes: ['violations'], preload: false})
    .then(result => result.violations)"""
_SPILL = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


def faults_at_both_widths(page):
    """axe-core's serious and critical findings, and whether the page scrolls sideways."""
    page.evaluate(_AXE.axe_script)
    for name, width in WIDTHS.items():
        page.set_viewport_size({"width": width, "height": 800})
        for finding in page.evaluate(_RUN):
            if finding["impact"] in ("serious", "critical"):
                yield f"{name}: {finding['id']} at {finding['nodes'][0]['html'][:150]}"
        if (spill := page.evaluate(_SPILL)) > 1:
            yield f"{name}: {spill} pixels too wide"
