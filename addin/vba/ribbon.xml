<?xml version="1.0" encoding="UTF-8"?>
<!-- A button's tag is its command. The build adds the templates to New, and the terms to Add table. -->
<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui" onLoad="LotwiseLoaded">
  <ribbon>
    <tabs>
      <tab id="lotwiseTab" label="Lotwise">
        <group id="lotwiseInputsGroup" label="Inputs">
          <menu id="lotwiseNew" label="New" size="large" imageMso="FileNew" screentip="Start a workbook"
                supertip="From your ERP extracts, from your own periods, suppliers and items, or from a template.">
            <button id="lotwiseExtracts" tag="new:extracts" label="From my extracts" imageMso="ImportTextFile"
                    onAction="LotwiseClick" screentip="Start from your ERP extracts"
                    supertip="Choose the price list, stock, open orders, demand and bill of materials, all at once. Lotwise tells them apart."/>
            <button id="lotwiseExamples" tag="new:examples" label="From example extracts" imageMso="ImportTextFile"
                    onAction="LotwiseClick" screentip="Try it with made-up extracts"
                    supertip="Saves a set of made-up extracts in Documents, under Lotwise, and makes a workbook from them."/>
            <button id="lotwiseLists" tag="new:lists" label="From my lists" imageMso="Bullets"
                    onAction="LotwiseClick" screentip="Start from your own lists"
                    supertip="Reads the columns headed Period, Supplier and Item on the sheet in front. If there are none, it opens a sheet to type them on."/>
          </menu>
          <button id="lotwiseImport" tag="import" label="Import" size="large" imageMso="ImportTextFile"
                  onAction="LotwiseClick" screentip="Bring extracts into this workbook"
                  supertip="Reads CSV or Excel files, and shows what would be added, changed and removed before it writes."/>
          <button id="lotwiseRefresh" tag="refresh" label="Refresh" size="large" imageMso="RefreshAll"
                  onAction="LotwiseClick" screentip="Read the extracts again"
                  supertip="Reads the files on the sheet Data sources again, as that sheet says."/>
          <button id="lotwiseRefreshOther" tag="refresh:other" label="Refresh from" size="large" imageMso="FileOpen"
                  onAction="LotwiseClick" screentip="Refresh from newer files"
                  supertip="Choose this week's extracts. Each takes the place of the file with the same name or the same columns."/>
          <menu id="lotwiseAdd" label="Add table" size="large" imageMso="TableInsert" screentip="Add a term"
                supertip="Adds an empty sheet for lead times, minimum orders, budgets or any other term.">
            <button id="lotwiseWhatIf" tag="add:what_if" label="Cases for Compare" imageMso="WhatIfAnalysisMenu"
                    onAction="LotwiseClick" screentip="what_if"
                    supertip="Named what-if cases, each a few changes to the inputs."/>
            <button id="lotwiseSweepRange" tag="add:sweep_range" label="Range for Sweep" imageMso="ChartTypeLineInsertGallery"
                    onAction="LotwiseClick" screentip="sweep_range"
                    supertip="Which input to sweep, from what to what."/>
          </menu>
          <button id="lotwiseCheck" tag="check" label="Check" size="large" imageMso="ErrorChecking"
                  onAction="LotwiseClick" screentip="Check the inputs"
                  supertip="Lists every problem and warning on a sheet, with a link to its cell. It does not solve."/>
        </group>
        <group id="lotwisePlanGroup" label="Plan">
          <button id="lotwiseSolve" tag="solve" label="Solve" size="large" imageMso="CalculateNow"
                  onAction="LotwiseClick" screentip="Solve this workbook"
                  supertip="Works out what to buy, make and stock, and rewrites the result sheets. Your own sheets are not changed."/>
          <button id="lotwiseStop" tag="stop" label="Stop" size="large" imageMso="CancelRequest"
                  onAction="LotwiseClick" screentip="Stop the search"
                  supertip="Ends the search now, and writes the best plan so far."/>
          <button id="lotwiseExplain" tag="explain" label="Explain" size="large" imageMso="Info"
                  onAction="LotwiseClick" screentip="Why this plan"
                  supertip="Adds what dropping each chosen supplier would cost, and the price cut that each unused one needs."/>
          <button id="lotwiseAgain" tag="again" label="Write again" size="large" imageMso="Refresh"
                  onAction="LotwiseClick" screentip="Write the last results again"
                  supertip="For when they could not be written, or a result sheet was spoilt. It does not solve."/>
        </group>
        <group id="lotwiseStudiesGroup" label="Studies">
          <button id="lotwiseStress" tag="stress" label="Stress test" size="large" imageMso="ChartTypeColumnInsertGallery"
                  onAction="LotwiseClick" screentip="What will this plan really cost?"
                  supertip="Plays the plan against thousands of draws of the uncertain inputs."/>
          <button id="lotwiseHedge" tag="hedge" label="Hedge" size="large" imageMso="Lock"
                  onAction="LotwiseClick" screentip="Plan for uncertainty"
                  supertip="Finds the orders that cost least on average, and makes them the plan."/>
          <button id="lotwiseReplay" tag="replay" label="Replay" size="large" imageMso="MacroPlay"
                  onAction="LotwiseClick" screentip="Play the listed scenarios"
                  supertip="Shows the actual cost, spot purchases and surplus in each scenario."/>
          <button id="lotwiseSweep" tag="sweep" label="Sweep" size="large" imageMso="ChartTypeLineInsertGallery"
                  onAction="LotwiseClick" screentip="Solve over a range"
                  supertip="Solves for each step of one input. Add the table Range for Sweep to choose which."/>
          <button id="lotwiseCompare" tag="compare" label="Compare" size="large" imageMso="WhatIfAnalysisMenu"
                  onAction="LotwiseClick" screentip="Compare what-if cases"
                  supertip="Solves each case of the table Cases for Compare, and sets it beside the base."/>
        </group>
        <group id="lotwiseActGroup" label="Act on it">
          <button id="lotwiseRoll" tag="roll" label="Roll forward" size="large" imageMso="Redo"
                  onAction="LotwiseClick" screentip="Start the next period's workbook"
                  supertip="Makes a new workbook with the stock and open orders that the first period leaves. This one is not changed."/>
          <button id="lotwiseExport" tag="export" label="Export orders" size="large" imageMso="ExportTextFile"
                  onAction="LotwiseClick" screentip="Export purchase orders"
                  supertip="Saves a CSV file and a printable sheet for each supplier, in a new folder."/>
          <menu id="lotwiseShare" label="Share" size="large" imageMso="FileSendAsAttachment" screentip="Save a copy for a manager"
                supertip="The copy opens without Lotwise.">
            <button id="lotwiseShareResults" tag="share:results" label="Results only" imageMso="FileSendAsAttachment"
                    onAction="LotwiseClick" screentip="Without the inputs"
                    supertip="The result sheets as values, with no input table and none of your own sheets."/>
            <button id="lotwiseShareInputs" tag="share:inputs" label="With the inputs" imageMso="FileSaveAs"
                    onAction="LotwiseClick" screentip="The whole workbook"
                    supertip="Every sheet, your own too."/>
          </menu>
        </group>
        <group id="lotwiseHelpGroup" label="Help">
          <button id="lotwiseHelp" tag="help" label="Help" size="large" imageMso="Help"
                  onAction="LotwiseClick" screentip="Open the guide"
                  supertip="Opens the planner's guide in your browser. It needs no network."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
