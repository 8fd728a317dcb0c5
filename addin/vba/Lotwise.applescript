-- Excel for Mac is sandboxed, and can start a program only through a script in
-- ~/Library/Application Scripts/com.microsoft.Excel/.
on StartLotwise(runFolder)
	do shell script "{python} -I -m lotwise_excel.solve_live " & quoted form of runFolder & " >/dev/null 2>&1 &"
	return ""
end StartLotwise
